"""A right result under the wrong unit. It changes no formula, so it is matched against the answer directly.

The factors do not depend on the prefix that was typed, so that the verdict does not. Only the message does.
"""

import math
from collections.abc import Iterator
from itertools import product

from grader.common.formulas.evaluation import Values
from grader.common.language import Phrase
from grader.common.language.figures import figure
from grader.common.units.unit import NUMBER, RATE, STANDARD_GRAVITY, Unit, is_power_of_ten
from grader.marking.diagnosis.evidence import Evidence, Fit, Match
from grader.marking.diagnosis.families.units import habit_for
from grader.marking.diagnosis.slip import COMMON, UNCONVERTED, Slip
from grader.marking.working_units import siblings, uses_us_units, verdict_for
from grader.model.assignment.finding import Carried
from grader.model.assignment.problem import Problem
from grader.model.assignment.step import Step

_MOST_PREFIXES = 1.1e12
_USUAL, _UNUSUAL = UNCONVERTED + 0.5, COMMON + 0.4


def _decimal_factor(problem: Problem, own: Unit, ratio: float) -> Iterator[tuple[float, float]]:
    factor = 10.0 ** round(math.log10(ratio))
    if max(factor, 1 / factor) > _MOST_PREFIXES:
        return
    if own.dimension == NUMBER:  # per cent, or milliradians
        if math.isclose(max(factor, 1 / factor), 1000 if own.angle else 100):
            yield factor, _UNUSUAL
        return
    alike = [own, *siblings(own, uses_us_units(problem))]
    is_usual = any(math.isclose(label.factor / meant.factor, factor) for label in alike for meant in alike)
    yield factor, _USUAL if is_usual else _UNUSUAL


def _other_factors(problem: Problem, own: Unit, worked_in: Unit) -> Iterator[tuple[float, float]]:
    is_foreign = not worked_in.differs_by_prefix(own)
    alike = [own, *siblings(own, uses_us_units(problem) or is_foreign)]
    labels = ([each for each in alike if each.differs_by_prefix(worked_in)] or [worked_in]) if is_foreign else [own]
    for label, meant in product(labels, alike):
        if not label.differs_by_prefix(meant):
            yield label.factor / meant.factor, _USUAL if own.angle or (is_foreign and meant is own) else _UNUSUAL
    if own.dimension == RATE:
        yield from ((factor, COMMON) for factor in (math.tau, 1 / math.tau, 60, 1 / 60))
    if own.dimension.mass:
        yield from ((factor, _UNUSUAL) for factor in (STANDARD_GRAVITY, 1 / STANDARD_GRAVITY))


def _message(own: Unit, typed: Unit | None, factor: float) -> Phrase:
    for meant in (own, *siblings(own, with_us=True)):
        if typed and typed.text and meant.text and math.isclose(typed.factor / meant.factor, factor):
            return Phrase("marking.wrong_label", meant=meant.pretty, unit=typed.pretty)
    key = "marking.scale_of_result" if is_power_of_ten(factor) else "marking.system_of_result"
    return Phrase(key, factor=figure(max(factor, 1 / factor)))


def _match(step: Step, evidence: Evidence, target: Carried, factor: float, fit: Fit, cost: float) -> Match:
    def effect(values: Values) -> float:
        return step.formula(values) * factor

    slip = Slip(
        site=step.name,
        value=effect,
        verdict=verdict_for(factor),
        cost=cost,
        message=_message(step.unit, evidence.quantity.unit or evidence.unit, factor),
        habit=habit_for(step.unit, factor),
    )
    intended = target._replace(written=evidence.value / factor)
    return Match(fit=fit, slip=slip, result=target.exact * factor, values={}, effect=effect, intended=intended)


def label_matches(problem: Problem, step: Step, targets: list[Carried], evidence: Evidence) -> Iterator[Match]:
    picked = [value for target in targets for value in step.values_for(target)] if step.is_picked else []
    other_factors = list(_other_factors(problem, step.unit, evidence.unit))
    for target in picked + targets:
        for right in {target.written, target.exact} - {0}:
            for factor, cost in (*_decimal_factor(problem, step.unit, abs(evidence.value / right)), *other_factors):
                if math.isclose(factor, 1):
                    continue
                if target is targets[0] and right == target.written:
                    evidence.tried(right * factor, cost)
                if fit := evidence.fit(right * factor, cost):
                    yield _match(step, evidence, target, factor, fit, cost)


def is_right_in_own_unit(step: Step, match: Match) -> bool:
    """The plainest thing to tell the student, where it is so."""
    message = match.slip.message
    return isinstance(message, Phrase) and message.values.get("meant") == step.unit.pretty
