"""Seeded classes for every shipped rubric. The students' arithmetic is the specs' formulas, rounded here."""

import math
import random

import pytest

from grader.common.storage import shipped as files
from grader.marking.diagnosis.candidates import slipped_results
from grader.marking.marks import mark_answers
from grader.marking.working_units import siblings
from grader.model.assignment.answer import Answer
from grader.model.assignment.problem import solve
from tests.sheets import shipped

every_rubric = pytest.mark.parametrize("name", files.listed_in(files.RUBRICS))


def quantities(solutions):
    return [
        step for each in solutions for step in each.problem.steps.values() if step.asked and step.question.is_quantity
    ]


def marked(solutions, texts):
    marks = mark_answers(solutions, {step.question.key: Answer(text.strip()) for step, text in texts.items()}, "en")
    assert "manual" not in [mark.verdict for mark in marks]
    return [mark for mark in marks if mark.answer]


def with_other_givens(problem, generator):
    """As an author would set them: to two or three digits, and clear of any size boundary."""
    while True:
        givens = {}
        for name, given in problem.givens.items():
            number = given.value / given.unit.factor * generator.uniform(0.7, 1.4)
            if name not in problem.gravities:
                givens[name] = given._replace(value=float(f"{number:.{generator.choice((2, 3))}g}") * given.unit.factor)
        solution = solve(problem, givens)
        if solution.is_possible() and not solution.steps_near_a_boundary(avoidably=True):
            return solution


def worked(solution, digits, slip=lambda step, value: value):
    """Each step's number in its own unit, from the rounded ones before it, whether those are asked or not."""
    values, numbers = dict(solution.values), {}
    for step in solution.problem.steps.values():
        value = step.settle(step.formula(values))
        values[step.name] = value = solution.values[step.name] if math.isnan(value) else value
        if step.question.is_quantity:
            numbers[step] = float(f"{slip(step, value) / step.unit.factor:.{digits if step.is_calculated else 4}g}")
            values[step.name] = numbers[step] * step.unit.factor
    return {step: number for step, number in numbers.items() if step.asked}


@every_rubric
def test_retyping_in_other_units_changes_no_verdict(name):
    generator, solutions = random.Random(1), shipped(name).solutions_for("")
    seen = set()
    for _ in range(60):
        numbers = {}
        for solution in solutions:

            def slip(step, value, solution=solution):
                named = generator.choice(slipped_results(solution, step))[1]
                wrong = (
                    named if 0 < abs(named) < 1e30 else value,
                    value * generator.uniform(0.5, 2),
                    value * 1000,
                    -value,
                )
                return generator.choice(wrong) if generator.random() < 0.25 else value

            numbers |= worked(solution, generator.choice((1, 2, 3, 3, 4)), slip)
        numbers = {step: number for step, number in numbers.items() if generator.random() < 0.85}
        retyped = {}
        for step, number in numbers.items():
            unit = generator.choice([step.unit, *([] if step.insists_on_unit else siblings(step.unit, with_us=True))])
            retyped[step] = f"{number * step.unit.factor / unit.factor:.12g} {unit.text}"
        as_worked = marked(solutions, {step: f"{number:.12g} {step.unit.text}" for step, number in numbers.items()})
        pairs = list(zip(as_worked, marked(solutions, retyped), strict=True))
        assert [
            (one.answer, one.verdict, other.answer, other.verdict)
            for one, other in pairs
            if one.verdict != other.verdict
        ] == []
        seen |= {mark.verdict for mark in as_worked}
    assert {"correct", "follow_through", "too_few_digits", "unit_scale", "wrong"} <= seen


def lazy_sheets(solutions, generator):
    steps = quantities(solutions)
    givens = {each.problem.name: list(each.givens.values()) for each in solutions}
    for number in (0, 1, 2, 5, 10, 20, 30, 40, 45, 50, 60, 80, 100, 200, 500, 1000):
        yield {step: f"{number} {step.unit.text}" for step in steps}
        yield dict.fromkeys(steps, str(number))
        yield dict.fromkeys(steps, f"{number} mm")
    for _ in range(40):
        yield {step: f"{generator.randint(1, 9)} {step.unit.text}" for step in steps}
        yield {step: generator.choice(givens[step.question.problem]).text for step in steps}
        alike = {
            step: [each for each in givens[step.question.problem] if each.unit.dimension == step.unit.dimension]
            for step in steps
        }
        yield {step: generator.choice(alike[step] or givens[step.question.problem]).text for step in steps}
        numbers = {step: generator.choice(givens[step.question.problem]) for step in steps}
        yield {step: f"{each.value / each.unit.factor:g} {step.unit.text}" for step, each in numbers.items()}


@every_rubric
def test_a_lazy_sheet_earns_little_or_is_flagged(name):
    rubric = shipped(name)
    solutions = rubric.solutions_for("")
    for texts in lazy_sheets(solutions, random.Random(2)):
        marks = marked(solutions, texts)
        is_flagged, points = any(mark.review for mark in marks), sum(mark.points for mark in marks)
        assert is_flagged or points < rubric.max_score / 4, [(mark.step, mark.answer, mark.verdict) for mark in marks]


@every_rubric
@pytest.mark.parametrize("digits", [2, 3, 4])
def test_honest_work_is_never_wrong_and_seldom_flagged(name, digits):
    generator, students, flagged = random.Random(3), 150, 0
    for _ in range(students):
        solutions = [with_other_givens(problem, generator) for problem in shipped(name).problems]
        numbers = {step: number for each in solutions for step, number in worked(each, digits).items()}
        shown = 1 if generator.random() < 0.7 else 0.5
        marks = marked(
            solutions,
            {
                step: f"{number:.12g} {step.unit.text}"
                for step, number in numbers.items()
                if generator.random() <= shown
            },
        )
        blamed = [
            mark
            for mark in marks
            if mark.verdict in ("wrong", "formula", "unit_scale", "unit_system", "sign", "swapped")
        ]
        assert [(mark.step, mark.message) for mark in blamed] == []
        flagged += any(mark.review for mark in marks)
    assert digits == 2 or flagged < students / 100
