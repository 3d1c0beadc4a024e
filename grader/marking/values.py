"""Gives a typed quantity its verdict."""

import math

from grader.common.language import Phrase
from grader.marking.accepting.quantities import Reading, accept, readings
from grader.marking.accepting.quantity_step import QuantityStep
from grader.model.assignment.finding import Carried, Finding
from grader.model.assignment.trail import Trail
from grader.model.assignment.verdicts import RIGHT
from grader.reading.answers.quantities import Quantity


def judge_quantity(trail: Trail, step: QuantityStep, quantity: Quantity) -> Finding:
    finding = None
    if not trail.has_mistakes and step.is_calculated:
        finding = accept(trail, step, quantity, [trail.reference(step.name)])
    if finding is None or finding.verdict != "correct":
        targets = trail.results(step.formula)
        finding = accept(trail, step, quantity, targets) or _explain(trail, step, quantity, targets)
    unit = quantity.unit
    if unit and (
        unit.dimension != step.unit.dimension or (unit.mass_as_force and not trail.solution.problem.part.gravitational)
    ):
        finding = finding._replace(value=None)
    if quantity.contradicted and not step.question.unit_printed:
        return finding._replace(review=Phrase("review.two_units"))
    if quantity.worded_sign and not step.either_sign:
        return finding._replace(review=Phrase("review.worded_sign"))
    if quantity.doubtful and finding.verdict in ("wrong", "sign", "unit_scale"):
        return finding._replace(review=Phrase("review.other_reading"))
    return finding


def _likeliest_reading(trail: Trail, step: QuantityStep, quantity: Quantity, target: float) -> Reading:
    options = list(readings(trail.solution.problem, step, quantity))
    if quantity.unit or not quantity.number or not target:
        return options[0]
    return min(options, key=lambda reading: abs(math.log(abs(quantity.number * reading.unit.factor / target))))


def _explain(trail: Trail, step: QuantityStep, quantity: Quantity, targets: list[Carried]) -> Finding:
    targets = [target for target in targets if not target.supposed]
    reading = _likeliest_reading(trail, step, quantity, targets[0].written)
    unit = reading.unit
    finding = step.fault(trail, quantity, unit, targets)
    if reading.fault and finding.verdict in RIGHT:
        message = Phrase(
            reading.key,
            unit=(quantity.unit or unit).pretty,
            wanted=step.unit.pretty,
            answer=step.unit.show(finding.value or 0),
        )
        return finding._replace(verdict=reading.fault, message=message)
    if quantity.unit is None and reading.fault and finding.verdict in ("unit_scale", "unit_system"):
        finding = finding._replace(review=Phrase("review.bare_number"))
    return finding._replace(also=reading.fault)
