"""Walks a problem's steps in order, judging each answer on the student's own earlier values."""

import logging
from collections.abc import Mapping
from itertools import combinations

from grader.common.language import Phrase, Unreadable
from grader.model.assignment.answer import Answer
from grader.model.assignment.finding import Carried, Finding
from grader.model.assignment.problem import Solution
from grader.model.assignment.step import Step
from grader.model.assignment.trail import Trail
from grader.model.assignment.verdicts import RIGHT

_BLANK = Finding("blank", Phrase("marking.blank"))
_NOT_MISPLACED = RIGHT | {"blank", "unit_missing", "manual", "swapped"}
_MOST_SWAPS = 3
_log = logging.getLogger(__name__)


def _judge(trail: Trail, step: Step, answer: Answer | None) -> Finding:
    if answer is None:
        return _BLANK
    try:
        return step.judge(trail, answer)
    except Unreadable as refusal:
        return Finding("unreadable", refusal.phrase, review=refusal.phrase)
    except Exception as error:
        _log.debug("marking %s failed", step.question.key, exc_info=True)
        return our_fault(f"{type(error).__name__}: {error}")


def our_fault(error: str) -> Finding:
    return Finding("manual", Phrase("marking.our_fault"), review=Phrase("review.our_fault", error=error))


def _swapped(trail: Trail, step: Step, partner: str, answers: Mapping[str, Answer]) -> Finding | None:
    meant = step.accepts_as_its_own(trail, answers[partner], trail.results(step.formula))
    if meant is None:
        return None
    own = _judge(trail, step, answers[step.name]).value
    as_written = (Carried(own, own, step.name),) if own else ()
    return Finding("swapped", Phrase("marking.swapped", other=partner), own, meant.carried + as_written)


def _may_be_misplaced(step: Step, finding: Finding) -> bool:
    has_own_value = isinstance(finding.message, Phrase) and finding.message.key == "marking.insists_on_unit"
    return step.question.is_quantity and finding.verdict not in _NOT_MISPLACED and not has_own_value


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
        trail.take(name, finding)
    # A value in the wrong place can happen to follow from its partner, as θ and θ + 45° do.
    movable = [
        name
        for name, each in findings.items()
        if name in suspects or (each.verdict == "follow_through" and steps[name].question.is_quantity)
    ]
    for first, second in combinations(movable if len(partners) < 2 * _MOST_SWAPS else (), 2):
        holds_first = first in suspects and steps[first].accepts_as_its_own(trail, answers[second], suspects[first])
        if holds_first and (exchanged := _walk(solution, answers, partners | {first: second, second: first})):
            return exchanged
    return findings


def judge_problem(solution: Solution, answers: Mapping[str, Answer]) -> dict[str, Finding]:
    """A finding for every asked step. `answers` holds only asked steps, and no blank ones."""
    return _walk(solution, answers, {}) or {}
