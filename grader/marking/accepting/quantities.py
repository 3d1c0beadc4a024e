"""Decides whether a typed quantity is right, or right but for its unit's label."""

from collections.abc import Iterator
from typing import NamedTuple

from grader.common.language import Phrase
from grader.common.units.unit import NUMBER, STANDARD_GRAVITY, Unit
from grader.marking.accepting.precision import is_cut, is_rounded_up, place, telling_digits
from grader.marking.accepting.quantity_step import QuantityStep
from grader.marking.working_units import siblings, verdict_for, working_systems
from grader.model.assignment.finding import Carried, Finding, accepted
from grader.model.assignment.problem import Problem
from grader.model.assignment.trail import Trail
from grader.model.assignment.verdicts import Verdict
from grader.reading.answers.quantities import Quantity

_KG_AS_FORCE = "kg as force"


class Reading(NamedTuple):
    """A unit in which to take the number, and the fault of having to."""

    unit: Unit
    fault: Verdict | None = None
    key: str = ""


def _insisted(step: QuantityStep, reading: Reading) -> Reading:
    if step.insists_on_unit and not reading.unit.same_size(step.unit):
        return Reading(reading.unit, verdict_for(reading.unit.factor / step.unit.factor), "marking.insists_on_unit")
    return reading


def readings(problem: Problem, step: QuantityStep, quantity: Quantity) -> Iterator[Reading]:
    written, own = quantity.unit, step.unit
    if written and written.dimension == own.dimension:
        if written.mass_as_force and not problem.part.gravitational:
            yield Reading(written, "unit_system", "marking.kg_as_force")
            yield Reading(
                written._replace(factor=written.factor / STANDARD_GRAVITY), "unit_system", "marking.kg_as_force"
            )
        else:
            yield _insisted(step, Reading(written))
        return
    worked_in = [own, *(system.unit_like(own) for system in working_systems(problem))]
    if own.is_angle:
        worked_in += siblings(own, False)
    if written:
        for unit in (*worked_in, own._replace(factor=written.factor)):
            yield Reading(unit, "unit_dimension", "marking.unit_dimension")
        return
    for unit in worked_in:
        needs_none = unit.dimension == NUMBER and unit.factor == 1
        yield _insisted(step, Reading(unit) if needs_none else Reading(unit, "unit_missing", "marking.unit_missing"))


def is_right(step: QuantityStep, quantity: Quantity, unit: Unit, target: float, supposed: bool) -> bool:
    value = quantity.number * unit.factor
    gap = abs(value - step.aligned(target, value))
    if supposed:
        return gap <= place(quantity.number, max(telling_digits(quantity), 3)) * unit.factor / 2 * (1 + 1e-9)
    if not step.least:
        return gap <= step.tolerance.around(target)
    if gap <= step.tolerance.around(target):
        claims_three_digits = quantity.digits >= 3 and quantity.number < 100
        return claims_three_digits or not is_cut(quantity.number, target / unit.factor)
    return is_rounded_up(quantity.number, target / unit.factor)


def accept(trail: Trail, step: QuantityStep, quantity: Quantity, targets: list[Carried]) -> Finding | None:
    """The finding for a right number, or None."""
    for reading in readings(trail.solution.problem, step, quantity):
        value, matches = step.matches(quantity, reading.unit, targets)
        if not matches:
            continue
        finding = accepted(matches, value, tuple(matches[:4]))
        if reading.fault is None:
            return finding
        written = quantity.unit or reading.unit
        message = Phrase(reading.key, unit=written.pretty, wanted=step.unit.pretty or "–", answer=step.unit.show(value))
        finding = finding._replace(verdict=reading.fault, message=message)
        if reading.key != "marking.kg_as_force":
            return finding
        finding = finding._replace(habits=(_KG_AS_FORCE,))
        as_newtons = value / STANDARD_GRAVITY
        if origin := trail.habits.get(_KG_AS_FORCE):
            finding = finding._replace(verdict="follow_through", message=Phrase("marking.same_slip", origin=origin))
        return finding._replace(carried=(*finding.carried, Carried(as_newtons, as_newtons, origin or step.name)))
    return None
