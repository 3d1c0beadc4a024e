"""Puts findings into points and words."""

from collections.abc import Mapping
from functools import lru_cache

from grader.answers.answer import Answer
from grader.assignment.form import StepKey
from grader.assignment.problem import Mistake, Solution, Step
from grader.formulas.notation import as_text
from grader.language import Phrase, catalogue, say
from grader.language.figures import without_noise
from grader.marking.finding import Finding
from grader.marking.problems import judge_problem, our_fault
from grader.results.model import StepMark


def _hint(message: Phrase | Mistake, language: str) -> str:
    """The kind of mistake. It is built from names alone, so it cannot give a value away."""
    if isinstance(message, Mistake):
        return message.hint.of(language) or say(language, "hint.named")
    if isinstance(inner := message.values.get("slip"), Phrase):
        return _hint(inner, language)
    area, _, name = message.key.partition(".")
    if area != "marking":
        return message.of(language)
    names = {key: value for key, value in message.values.items() if key in ("subject", "origin", "other")}
    return say(language, f"hint.{name if name in catalogue('hint') else 'formula'}", **names)


@lru_cache(maxsize=20_000)
def _expected(solution: Solution, step: Step) -> tuple[float | None, str]:
    value = solution.values[step.name]
    if step.is_quantity:
        return without_noise(value / step.unit.factor), step.show(value)
    return None, {"table": step.show(value), "derivation": as_text(step.formula.tree)}.get(step.question.kind, "")


def _mark(solution: Solution, step: Step, answer: Answer | None, finding: Finding, language: str) -> StepMark:
    message, question = finding.message, step.question
    share = step.credit[finding.verdict]
    if isinstance(message, Mistake) and message.credit is not None:
        share = message.credit
    if finding.also:
        share = min(share, step.credit[finding.also])
    text = (message.message if isinstance(message, Mistake) else message).of(language)
    review = finding.review or (answer.doubt if answer else None)
    expected, expected_text = _expected(solution, step)
    points = round(share * question.points, 6)
    return StepMark(
        question.problem,
        question.name,
        answer.shown if answer else "",
        None if finding.value is None else without_noise(finding.value / step.unit.factor),
        expected,
        step.unit.text if step.is_quantity else "",
        finding.verdict,
        points,
        question.points,
        review is not None,
        text,
        text if finding.verdict == "correct" else _hint(message, language),
        expected_text,
        review.of(language) if review else "",
        points,
    )


# Right answers have few spellings, so most of a class hands in a set that has been marked before.
@lru_cache(maxsize=2048)
def _mark_problem(solution: Solution, answers: tuple[Answer | None, ...], language: str) -> list[StepMark]:
    steps = solution.problem.steps
    own = {question.name: answer for question, answer in zip(solution.problem.part.questions, answers, strict=True)}
    findings = judge_problem(solution, {name: answer for name, answer in own.items() if answer})
    return [_mark(solution, steps[name], answer, findings[name], language) for name, answer in own.items()]


def mark_answers(solutions: list[Solution], answers: Mapping[StepKey, Answer], language: str) -> list[StepMark]:
    """A mark for every asked step, in the rubric's order."""
    marks = []
    for solution in solutions:
        own = tuple([answers.get(question.key) for question in solution.problem.part.questions])
        try:
            marks += _mark_problem(solution, own, language)
        except Exception as error:
            marks += unmarked([solution], answers, language, f"{type(error).__name__}: {error}")
    return marks


def unmarked(solutions: list[Solution], answers: Mapping[StepKey, Answer], language: str, error: str) -> list[StepMark]:
    """The marks when the grader itself failed: the answers are kept, and left to the instructor."""
    return [
        _mark(solution, solution.problem.steps[question.name], answers.get(question.key), our_fault(error), language)
        for solution in solutions
        for question in solution.problem.part.questions
    ]
