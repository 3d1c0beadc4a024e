"""A right result under the wrong unit. It changes no formula, so it is matched against the answer directly."""

import math
from collections.abc import Iterator

from grader.common.language import Phrase
from grader.common.language.figures import figure
from grader.common.units.unit import NUMBER, RATE, STANDARD_GRAVITY, Unit, is_power_of_ten
from grader.marking.diagnosis.evidence import Evidence, Match
from grader.marking.diagnosis.families.units import habit_for
from grader.marking.diagnosis.slip import COMMON, SIMPLEST, UNCONVERTED, Slip
from grader.marking.working_units import siblings, uses_us_units, verdict_for
from grader.model.assignment.finding import Carried
from grader.model.assignment.problem import Problem
from grader.model.assignment.step import Step


def _label_factors(
    problem: Problem, step: Step, unit: Unit, ratio: float
) -> Iterator[tuple[float, float, Unit | None]]:
    """By what the right value is off if only its unit is wrong: the factor, its cost, and the unit meant."""
    yield unit.factor / step.unit.factor, SIMPLEST + 0.5, step.unit
    for meant in siblings(step.unit, uses_us_units(problem) or not is_power_of_ten(unit.factor)):
        factor = unit.factor / meant.factor
        yield factor, UNCONVERTED + 0.5 if is_power_of_ten(factor) or step.unit.angle else COMMON + 0.4, meant
    if step.unit.dimension != NUMBER and ratio > 0:
        yield 10.0 ** round(math.log10(ratio)), COMMON + 0.4, None
    if step.unit.dimension == RATE:
        yield from ((factor, COMMON, None) for factor in (math.tau, 1 / math.tau, 60, 1 / 60))
    if step.unit.dimension.mass:
        yield from ((factor, COMMON + 0.4, None) for factor in (STANDARD_GRAVITY, 1 / STANDARD_GRAVITY))


def _message(written: Unit, meant: Unit | None, factor: float) -> Phrase:
    if meant and written.text:
        return Phrase("marking.wrong_label", meant=meant.pretty, unit=written.pretty)
    key = "marking.scale_of_result" if is_power_of_ten(factor) else "marking.system_of_result"
    return Phrase(key, factor=figure(max(factor, 1 / factor)))


def label_matches(
    problem: Problem, step: Step, unit: Unit, targets: list[Carried], evidence: Evidence
) -> Iterator[Match]:
    picked = [value for target in targets for value in step.values_for(target)] if step.is_picked else []
    for target in picked + targets:
        for right in {target.written, target.exact} - {0}:
            for factor, cost, meant in _label_factors(problem, step, unit, abs(evidence.value / right)):
                if math.isclose(factor, 1) or (matched := evidence.cost(right * factor, cost)) is None:
                    continue
                slip = Slip(
                    site=step.name,
                    value=lambda _: math.nan,
                    verdict=verdict_for(factor),
                    cost=cost,
                    message=_message(unit, meant, factor),
                    habit=habit_for(step.unit, factor),
                )
                intended = target._replace(written=evidence.value / factor)
                yield Match(cost=matched, slip=slip, result=target.exact * factor, values={}, intended=intended)
