"""Finds the slip that gives a student's number, by recomputing the step with each slip in turn."""

import math
from collections.abc import Iterator

from grader.common.language import Phrase
from grader.common.language.figures import figure
from grader.common.units.unit import FLOAT_NOISE, Unit
from grader.marking.accepting.quantity_step import QuantityStep
from grader.marking.diagnosis.candidates import candidates_at, result_of, rounded_result, site_value
from grader.marking.diagnosis.evidence import Evidence, Match
from grader.marking.diagnosis.families.labels import label_matches
from grader.marking.diagnosis.slip import NAMED
from grader.model.assignment.finding import Carried, Finding, Mistake
from grader.model.assignment.problem import Problem
from grader.model.assignment.step import Step
from grader.model.assignment.trail import Trail
from grader.reading.answers.quantities import Quantity

_ROUNDING_ON_THE_WAY = 0.02
_AS_LIKELY = 1.5
"""A slip that costs this much more than the best may be the true one, so later steps may follow from it too."""


def _workings(trail: Trail, names: list[str]) -> list[dict[str, float]]:
    """The sets of values from which the student may have worked."""
    own = {name: trail.own_options(name)[0] for name in names}
    reference = trail.solution.values
    workings = [reference | {name: carried.written for name, carried in own.items()}]
    others = [reference | {name: carried.exact for name, carried in own.items()}]
    if trail.has_mistakes:
        others += [reference | {name: trail.options(name)[0].written for name in names}, reference]
    for other in others:
        if not any(all(math.isclose(other[name], known[name], rel_tol=2e-4) for name in names) for known in workings):
            workings.append(other)
    return workings


def _message(trail: Trail, step: Step, match: Match, answer: str) -> Phrase | Mistake:
    slip, units = match.slip, trail.solution.problem.scope.units
    if isinstance(slip.message, Mistake):
        return slip.message
    words = slip.message.values | {"answer": answer}
    if slip.taken_for:
        words["value"] = units[slip.site].show(match.values[slip.site])
        words["misread"] = slip.taken_for.show(slip.value(match.values))
    elif mass := str(words.get("quantity", "")):
        words["value"] = units[mass].show(match.values[mass])
    message = Phrase(slip.message.key, **words)
    if slip.site == step.name or slip.misreads or slip.habit:
        return message
    return Phrase("marking.in_earlier_step", step=slip.site, slip=message)


def _is_near(result: float, other: float) -> bool:
    return abs(other - result) < _ROUNDING_ON_THE_WAY * abs(result)


def _slip_matches(trail: Trail, step: Step, evidence: Evidence) -> Iterator[Match]:
    problem = trail.solution.problem
    candidates, names = candidates_at(problem, step, frozenset(trail.shown))
    as_written, *others = _workings(trail, names)
    for values in (as_written, *others):
        right = step.formula(values)
        for candidate in candidates:
            result = result_of(problem, step, candidate, values)
            cost = evidence.cost(result, candidate.slip.cost)
            if cost is None and candidate.unshown and _is_near(abs(result), abs(evidence.value)):
                cost = evidence.cost(rounded_result(problem, step, candidate, values), candidate.slip.cost)
            if cost is None or math.isclose(result, right, rel_tol=FLOAT_NOISE):
                continue
            unrounded = result_of(problem, step, candidate, others[0]) if values is as_written and others else result
            yield Match(cost, candidate.slip, unrounded if _is_near(result, unrounded) else result, values)


def _misread_values(problem: Problem, step: Step, matches: list[Match], origin: str) -> tuple[tuple[str, Carried], ...]:
    """The givens and earlier values as these slips have them, since the student may use them so again."""
    slipped = (
        (match.slip.site, site_value(problem, match.slip, match.values))
        for match in matches
        if match.slip.site != step.name
    )
    return tuple(dict.fromkeys((site, Carried(value, value, origin)) for site, value in slipped if value))


def diagnose(
    trail: Trail, step: QuantityStep, quantity: Quantity, unit: Unit, targets: list[Carried]
) -> Finding | None:
    problem = trail.solution.problem
    evidence = Evidence(step, quantity, unit, requirement_shown=not trail.shown.keys().isdisjoint(step.formula.inputs))
    matches = [*label_matches(problem, step, unit, targets, evidence), *_slip_matches(trail, step, evidence)]
    if not matches:
        return None
    matches.sort(key=lambda match: match.cost)
    best, value = matches[0], evidence.value
    alike = [each for each in matches if each.slip.verdict == best.slip.verdict and each.cost <= best.cost + _AS_LIKELY]
    habits = tuple(match.slip.habit for match in alike if match.slip.habit)
    already_charged_at = next((trail.habits[habit] for habit in habits if habit in trail.habits), "")

    origin = already_charged_at or step.name
    exact = value if step.is_picked else math.copysign(best.result, value)
    finding = Finding(
        verdict="follow_through",
        message=Phrase("marking.same_slip", origin=origin),
        value=value,
        carried=(Carried(value, exact, origin), *(match.intended for match in alike[:3] if match.intended)),
        misreadings=_misread_values(problem, step, alike, origin),
    )
    if already_charged_at and best.cost != NAMED:
        return finding
    answer = unit.show(value, 6) if unit.text else figure(quantity.number, 6)
    return finding._replace(verdict=best.slip.verdict, message=_message(trail, step, best, answer), habits=habits)
