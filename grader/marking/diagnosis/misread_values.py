"""Finds a later answer that repeats an unexplained one: both come from one misread given, or one unshown step.

Whoever takes 200 kg for 220 kg gets the torque and the moment wrong by the same cause, though no slip names it.
"""

import math
from collections.abc import Callable

from grader.common.language import Phrase
from grader.common.units.unit import Unit
from grader.marking.accepting.precision import half_digit
from grader.model.assignment.finding import Carried, Finding, accepted
from grader.model.assignment.step import Step
from grader.model.assignment.trail import Trail, step_sites
from grader.reading.answers.quantity import Quantity

_HAND_ARITHMETIC = 0.0005
_MOST_ORIGINS = 8


def written_range(quantity: Quantity, unit: Unit) -> tuple[float, float]:
    """The values, in SI, that would be written as this one."""
    half = half_digit(quantity, at_least=3) + abs(quantity.number) * _HAND_ARITHMETIC
    return (quantity.number - half) * unit.factor, (quantity.number + half) * unit.factor


def with_site(trail: Trail, step: Step, site: str) -> Callable[[float], float]:
    """The step's result as a function of the value used for `site`."""
    sites, unshown = step_sites(trail.solution.problem, step, trail.shown.keys())
    own = trail.solution.values | {name: trail.own_options(name)[0].written for name in sites}

    def result(value: float) -> float:
        values = own | {site: value}
        for each in unshown:
            values[each.name] = value if each.name == site else each.settle(each.formula(values))
        return step.formula(values)

    return result


def _solved(function: Callable[[float], float], start: float, target: float) -> float:
    """The secant method. NaN if it does not settle within a factor of ten."""
    before, now = start, start * 1.01
    for _ in range(20):
        gap_before, gap = function(before) - target, function(now) - target
        if abs(gap) <= 1e-9 * abs(target):
            return now if start and 0.1 < now / start < 10 else math.nan
        if not abs(gap - gap_before) > 0:
            break
        before, now = now, now - gap * (now - before) / (gap - gap_before)
    return math.nan


def repeated_misreading(trail: Trail, step: Step, quantity: Quantity, unit: Unit) -> Finding | None:
    if not trail.unexplained:
        return None
    problem, value = trail.solution.problem, quantity.number * unit.factor
    low, high = written_range(quantity, unit)
    own_sites = step_sites(problem, step, trail.shown.keys())[0]
    for origin, bounds in list(trail.unexplained.items())[-_MOST_ORIGINS:]:
        earlier = problem.steps[origin]
        for site in step_sites(problem, earlier, trail.shown.keys())[0]:
            if site not in own_sites or site in trail.shown or site not in problem.scope.units:
                continue
            first, later = with_site(trail, earlier, site), with_site(trail, step, site)
            used = [_solved(first, trail.solution.values[site], bound) for bound in bounds]
            results = sorted(map(later, used))
            if results[0] <= high and low <= results[1] and results[1] - results[0] < 0.03 * abs(value):
                carried = Carried(value, value, origin, trail.shown[origin][0].wild)
                return accepted([carried], value, (carried,))._replace(
                    message=Phrase("marking.same_misreading", origin=origin)
                )
    return None
