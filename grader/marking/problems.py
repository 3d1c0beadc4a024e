"""Walks a problem's steps in order, judging each answer on the student's own earlier values."""

import logging
from collections.abc import Mapping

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
_NOT_MISPLACED = RIGHT | {"blank", "unit_missing", "manual"}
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


def _as_answer_to(trail: Trail, step: Step, answer: Answer) -> Finding | None:
    """The finding if `answer`, unit and all, is right for `step`."""
    try:
        quantity = answer.quantities(step.unit, step.question.takes_several)[0]
    except Unreadable:
        return None
    finding = accept(trail, step, quantity, trail.results(step.formula))
    return finding if finding and (finding.verdict in RIGHT or finding.verdict == "unit_missing") else None


def _swapped(trail: Trail, step: Step, partner: str, answers: Mapping[str, Answer]) -> Finding | None:
    meant = _as_answer_to(trail, step, answers[partner])
    if meant is None:
        return None
    own = _judge(trail, step, answers[step.name]).value
    as_written = (Carried(own, own, step.name),) if own else ()
    return Finding("swapped", Phrase("marking.swapped", other=partner), own, meant.carried + as_written)


def _walk(solution: Solution, answers: Mapping[str, Answer], partners: dict[str, str]) -> dict[str, Finding] | None:
    """The findings if the steps in `partners` hold each other's values, or None if they do not."""
    trail, findings, steps = Trail(solution), {}, solution.problem.steps
    for name, step in steps.items():
        if not step.asked:
            continue
        finding = (
            _swapped(trail, step, partners[name], answers)
            if name in partners
            else _judge(trail, step, answers.get(name))
        )
        if finding is None:
            return None
        findings[name] = finding
        if finding.verdict not in _NOT_MISPLACED and step.is_quantity and name not in partners and len(partners) < 6:
            for other in [each for each in steps if each in answers and each not in findings and each not in partners]:
                holds_our_value = steps[other].is_quantity and _as_answer_to(trail, step, answers[other])
                if holds_our_value and (swapped := _walk(solution, answers, partners | {name: other, other: name})):
                    return swapped
        if finding.carried or finding.value == 0:
            trail.record(name, finding.carried)
        for site, carried in finding.misreadings:
            trail.record_misreading(site, carried)
        for habit in finding.habits:
            trail.habits.setdefault(habit, name)
    return findings


def judge_problem(solution: Solution, answers: Mapping[str, Answer]) -> dict[str, Finding]:
    """A finding for every asked step. `answers` holds only asked steps, and no blank ones."""
    return _walk(solution, answers, {}) or {}
