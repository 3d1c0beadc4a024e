"""Walks a problem's steps in order, judging each answer on the student's own earlier values."""

import logging
from collections.abc import Mapping
from itertools import combinations

from grader.answers.answer import Answer
from grader.assignment.problem import Solution, Step
from grader.assignment.verdicts import RIGHT
from grader.language import Phrase, Unreadable
from grader.marking.acceptance import accept
from grader.marking.derivations import judge_derivation
from grader.marking.finding import Finding
from grader.marking.lookups import judge_row
from grader.marking.trail import Carried, Trail
from grader.marking.values import judge_quantity

_BLANK = Finding("blank", Phrase("marking.blank"))
_NOT_MISPLACED = RIGHT | {"blank", "unit_missing", "manual", "swapped"}
_MOST_SWAPS = 3
_log = logging.getLogger(__name__)


def _judge(trail: Trail, step: Step, answer: Answer | None) -> Finding:
    if answer is None:
        return _BLANK
    question = step.question
    try:
        if step.is_quantity:
            findings = [
                judge_quantity(trail, step, each) for each in answer.quantities(step.unit, question.takes_several)
            ]
            if len(findings) == 1:
                return findings[0]
            worst = min(findings, key=lambda finding: (step.credit[finding.verdict], finding.verdict == "correct"))
            return worst if worst.verdict in RIGHT else worst._replace(review=Phrase("review.listed_values"))
        if step.lookup:
            return judge_row(trail, step, step.lookup, answer.fields(question.symbols))
        if question.kind == "derivation":
            return judge_derivation(trail.solution, step, answer.formulas(question.symbols, step.unit))
        return Finding("manual", Phrase("marking.manual"), review=Phrase("review.written"))
    except Unreadable as refusal:
        return Finding("unreadable", refusal.phrase, review=refusal.phrase)
    except Exception as error:
        _log.debug("marking %s failed", question.key, exc_info=True)
        return our_fault(f"{type(error).__name__}: {error}")


def our_fault(error: str) -> Finding:
    return Finding("manual", Phrase("marking.our_fault"), review=Phrase("review.our_fault", error=error))


def _as_answer_to(trail: Trail, step: Step, answer: Answer, targets: list[Carried]) -> Finding | None:
    """The finding if `answer` is right for `step`."""
    try:
        quantity = answer.quantities(step.unit, step.question.takes_several)[0]
    except Unreadable:
        return None
    finding = accept(trail, step, quantity, targets)
    return finding if finding and (finding.verdict in RIGHT or finding.verdict == "unit_missing") else None


def _swapped(trail: Trail, step: Step, partner: str, answers: Mapping[str, Answer]) -> Finding | None:
    meant = _as_answer_to(trail, step, answers[partner], trail.results(step.formula))
    if meant is None:
        return None
    own = _judge(trail, step, answers[step.name]).value
    as_written = (Carried(own, own, step.name),) if own else ()
    return Finding("swapped", Phrase("marking.swapped", other=partner), own, meant.carried + as_written)


def _may_be_misplaced(step: Step, finding: Finding) -> bool:
    has_own_value = isinstance(finding.message, Phrase) and finding.message.key == "marking.insists_on_unit"
    return step.is_quantity and finding.verdict not in _NOT_MISPLACED and not has_own_value


def _walk(solution: Solution, answers: Mapping[str, Answer], partners: dict[str, str]) -> dict[str, Finding] | None:
    """The findings if the steps in `partners` hold each other's values, or None if they do not."""
    trail, findings, steps = Trail(solution), {}, solution.problem.steps
    suspects: dict[str, list[Carried]] = {}
    for name, step in steps.items():
        if not step.asked:
            continue
        if name not in partners:
            finding = _judge(trail, step, answers.get(name))
        elif swapped := _swapped(trail, step, partners[name], answers):
            finding = swapped
        else:
            return None
        findings[name] = finding
        if _may_be_misplaced(step, finding):
            suspects[name] = trail.results(step.formula)
        if finding.carried or finding.value == 0:
            trail.record(name, finding.carried)
        for site, carried in finding.misreadings:
            trail.record_misreading(site, carried)
        if finding.unexplained:
            trail.unexplained[name] = finding.unexplained
        for habit in finding.habits:
            trail.habits.setdefault(habit, name)
    # A value in the wrong place can happen to follow from its partner, as θ and θ + 45° do.
    movable = [
        name
        for name, each in findings.items()
        if name in suspects or (each.verdict == "follow_through" and steps[name].is_quantity)
    ]
    for first, second in combinations(movable if len(partners) < 2 * _MOST_SWAPS else (), 2):
        holds_first = first in suspects and _as_answer_to(trail, steps[first], answers[second], suspects[first])
        if holds_first and (exchanged := _walk(solution, answers, partners | {first: second, second: first})):
            return exchanged
    return findings


def judge_problem(solution: Solution, answers: Mapping[str, Answer]) -> dict[str, Finding]:
    """A finding for every asked step. `answers` holds only asked steps, and no blank ones."""
    return _walk(solution, answers, {}) or {}
