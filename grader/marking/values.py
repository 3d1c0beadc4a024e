"""Gives a typed quantity its verdict."""

import math

from grader.answers.quantities import Quantity
from grader.assignment.problem import Mistake, Step
from grader.assignment.verdicts import RIGHT
from grader.language import Phrase
from grader.language.figures import figure
from grader.marking.acceptance import Reading, accept, aligned, readings
from grader.marking.diagnosis import diagnose
from grader.marking.finding import Finding
from grader.marking.misread_values import repeated_misreading, written_range
from grader.marking.precision import is_ceiling_of, is_cut, is_rounding_of, needed_digits, place
from grader.marking.sizes import chosen_size, size_fault
from grader.marking.trail import Carried, Trail
from grader.units.unit import Unit

_ORDINARY_ROUNDING = 0.05
"""Up to here a round number is taken for a rounding; beyond it, a slip that gives the number is likelier."""


def judge_quantity(trail: Trail, step: Step, quantity: Quantity) -> Finding:
    finding = None
    if not trail.has_mistakes and step.question.kind == "number":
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


def _likeliest_reading(trail: Trail, step: Step, quantity: Quantity, target: float) -> Reading:
    options = list(readings(trail.solution.problem, step, quantity))
    if quantity.unit or not quantity.number or not target:
        return options[0]
    return min(options, key=lambda reading: abs(math.log(abs(quantity.number * reading.unit.factor / target))))


def _explain(trail: Trail, step: Step, quantity: Quantity, targets: list[Carried]) -> Finding:
    targets = [target for target in targets if not target.supposed]
    reading = _likeliest_reading(trail, step, quantity, targets[0].written)
    unit, finding = reading.unit, None
    if sizes := step.question.sizes:
        finding = size_fault(step, sizes, chosen_size(sizes, step.unit, quantity, unit), unit, targets)
    elif trail.unexplained and quantity.number:
        finding = repeated_misreading(trail, step, quantity, unit)
    if finding is None and quantity.number:
        finding = _slip_or_rounding(trail, step, quantity, unit, targets)
    if finding is None:
        finding = _wrong(step, quantity.number * unit.factor, targets)
        if math.isnan(step.formula({name: trail.own_options(name)[0].written for name in step.formula.inputs})):
            finding = finding._replace(review=Phrase("review.cannot_follow"))
    if finding.verdict in ("wrong", "too_few_digits") and quantity.number and not sizes:
        finding = finding._replace(unexplained=written_range(quantity, unit))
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


def _slip_or_rounding(
    trail: Trail, step: Step, quantity: Quantity, unit: Unit, targets: list[Carried]
) -> Finding | None:
    slip = diagnose(trail, step, quantity, unit, targets)
    if (slip and isinstance(slip.message, Mistake)) or step.question.sizes:
        return slip
    value = quantity.number * unit.factor
    for target in targets:
        if abs(value + target.written) <= step.tolerance.around(target.written):
            carried = (Carried(value, -target.exact, step.name), target._replace(written=-value))
            return Finding("sign", Phrase("marking.sign", right=step.unit.show(target.written)), value, carried)
    for target in sorted(targets, key=lambda each: bool(each.origin)):
        right = aligned(step, target.written, value)
        if slip and abs(value - right) > _ORDINARY_ROUNDING * abs(right):
            continue
        if rounding := _rounding_fault(step, quantity, unit, right):
            return rounding._replace(
                value=value, carried=(Carried(value, aligned(step, target.exact, value), step.name), target)
            )
    return slip


def _rounding_fault(step: Step, quantity: Quantity, unit: Unit, target: float) -> Finding | None:
    number, right = quantity.number, target / unit.factor
    words = {"answer": step.unit.show(number * unit.factor), "right": step.unit.show(target)}
    if step.least and is_cut(number, right):
        return Finding("rounded_down", Phrase("marking.rounded_down", **words))
    if is_rounding_of(quantity, right) or (
        step.least and is_ceiling_of(number, right, place(right, needed_digits(number)))
    ):
        return Finding("too_few_digits", Phrase("marking.too_few_digits", **words))
    return None


def _wrong(step: Step, value: float, targets: list[Carried]) -> Finding:
    own = step.settle(targets[0].written)
    follows = bool(targets[0].origin) and not math.isnan(own)
    right = aligned(step, own if follows else step.settle(targets[-1].exact), value)
    ratio = value / right if right else math.inf
    if 0 < ratio < 3:
        gap = Phrase(
            "marking.above" if abs(value) > abs(right) else "marking.below", percent=figure(abs(ratio - 1) * 100, 2)
        )
    else:
        gap = Phrase("marking.times", ratio=figure(ratio, 2)) if 0 < ratio < math.inf else Phrase("marking.far")
    key = "marking.wrong_for_own" if follows else "marking.wrong"
    message = Phrase(key, answer=step.unit.show(value), right=step.show(right), gap=gap)
    wild = not 0.1 <= abs(ratio) <= 10 or (follows and targets[0].wild)
    return Finding("wrong", message, value, (Carried(value, value, step.name, wild),) if value else ())
