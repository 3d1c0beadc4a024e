"""Lays out Mohr's circle for the worked solution."""

import math
from typing import NamedTuple

from grader.model.assignment.problem import Solution

_RADIUS, _CENTRE_X, _CENTRE_Y = 130, 280, 170


class Point(NamedTuple):
    x: float
    y: float
    label: str
    anchor: str


class MohrCircle(NamedTuple):
    """In the drawing's own coordinates. Shear is positive downward, so that angles turn as they do on the element."""

    x: float
    y: float
    radius: float
    axis: float | None
    """Where the normal stress is zero, if that is in view."""
    points: list[Point]


def mohr_circle(solution: Solution) -> MohrCircle | None:
    if not solution.problem.mohr_circle:
        return None
    unit = solution.problem.scope.units[solution.problem.mohr_circle[0]]
    sigma_x, sigma_y, tau = (solution.values[name] for name in solution.problem.mohr_circle)
    centre, radius = (sigma_x + sigma_y) / 2, math.hypot((sigma_x - sigma_y) / 2, tau)
    scale = _RADIUS / (radius or abs(centre) or 1)

    def point(normal: float, shear: float, label: str) -> Point:
        anchor = "middle" if normal == centre else "start" if normal > centre else "end"
        return Point(
            round(_CENTRE_X + (normal - centre) * scale, 1), round(_CENTRE_Y + shear * scale, 1), label, anchor
        )

    points = [
        point(sigma_x, tau, f"X ({unit.show(sigma_x, 3)}, {unit.show(tau, 3)})"),
        point(sigma_y, -tau, f"Y ({unit.show(sigma_y, 3)}, {unit.show(-tau, 3)})"),
        point(centre + radius, 0, f"σ₁ = {unit.show(centre + radius, 3)}"),
        point(centre - radius, 0, f"σ₂ = {unit.show(centre - radius, 3)}"),
        point(centre, radius, f"τmax = {unit.show(radius, 3)}"),
    ]
    axis = point(0, 0, "").x
    return MohrCircle(
        x=_CENTRE_X,
        y=_CENTRE_Y,
        radius=round(radius * scale, 1),
        axis=axis if 10 < axis < 2 * _CENTRE_X - 10 else None,
        points=points,
    )
