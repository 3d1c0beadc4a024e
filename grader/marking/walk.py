"""Walks a problem's steps in order, judging each answer on the student's own earlier values."""

import logging
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from grader.common.language import Phrase, Unreadable
from grader.model.assignment.answer import Answer
from grader.model.assignment.finding import Carried, Finding
from grader.model.assignment.problem import Solution
from grader.model.assignment.step import Step
from grader.model.assignment.trail import Trail
from grader.model.assignment.verdicts import RIGHT

_BLANK = Finding("blank", Phrase("marking.blank"))
_NOT_MISPLACED = RIGHT | {"blank", "unit_missing", "manual", "swapped"}
_HONEST_WHERE_IT_STANDS = {"too_few_digits", "follow_through"}
_MOST_SWAPS = 3
_MOST_TRIALS = 8
"""Of exchanged answers, each of which marks the whole problem again."""
_FURTHEST_SWAP = 20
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
    return step.question.is_quantity and finding.verdict not in _NOT_MISPLACED and not finding.has_own_value


class _Walk(NamedTuple):
    trail: Trail
    findings: dict[str, Finding]
    suspects: dict[str, list[Carried]]
    """The steps that may hold another's value, each with what would be right for it."""


def _walk(solution: Solution, answers: Mapping[str, Answer], partners: dict[str, str]) -> _Walk | None:
    """The findings if the steps in `partners` hold each other's values, or None if they do not."""
    trail, findings, suspects = walk = _Walk(Trail(solution), {}, {})
    for name, step in solution.problem.steps.items():
        if not step.asked:
            continue
        if name not in partners:
            finding = _judge(trail, step, answers.get(name))
        elif swapped := _swapped(trail, step, partners[name], answers):
            finding = swapped
        else:
            return None
        findings[name] = finding
        for earlier, addition in finding.amends:
            if isinstance(said := findings[earlier].message, Phrase):
                findings[earlier] = findings[earlier]._replace(
                    message=Phrase("marking.amended", slip=said, addition=addition)
                )
        if _may_be_misplaced(step, finding):
            suspects[name] = trail.results(step.formula)
        trail.take(name, finding)
    return walk


def _possible_swaps(walk: _Walk, answers: Mapping[str, Answer]) -> Iterator[dict[str, str]]:
    """The pairs of steps whose later answer is right for the earlier step."""
    steps, verdicts = walk.trail.solution.problem.steps, {name: each.verdict for name, each in walk.findings.items()}
    # A value in the wrong place can happen to follow from its partner, as θ and θ + 45° do.
    movable = [
        name
        for name, verdict in verdicts.items()
        if name in walk.suspects or (verdict == "follow_through" and steps[name].question.is_quantity)
    ]
    for at, first in enumerate(movable):
        for second in movable[at + 1 : at + 1 + _FURTHEST_SWAP] if first in walk.suspects else ():
            are_honest = {verdicts[first], verdicts[second]} <= _HONEST_WHERE_IT_STANDS
            if not are_honest and steps[first].accepts_as_its_own(walk.trail, answers[second], walk.suspects[first]):
                yield {first: second, second: first}


def judge_problem(solution: Solution, answers: Mapping[str, Answer]) -> dict[str, Finding]:
    """A finding for every asked step. `answers` holds only asked steps, and no blank ones."""
    partners: dict[str, str] = {}
    walk, trials = _walk(solution, answers, partners), iter(range(_MOST_TRIALS))
    while walk and walk.suspects and len(partners) < 2 * _MOST_SWAPS:
        for pair, _ in zip(_possible_swaps(walk, answers), trials, strict=False):
            if exchanged := _walk(solution, answers, partners | pair):
                walk, partners = exchanged, partners | pair
                break
        else:
            break
    return walk.findings if walk else {}
