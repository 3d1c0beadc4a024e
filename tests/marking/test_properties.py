from hypothesis import assume, given, settings
from hypothesis import strategies as st

from benchmarks.diagnosis import figures, measure
from grader.common.storage import shipped as files
from grader.marking.marks import mark_answers
from grader.marking.working_units import siblings
from grader.model.assignment.answer import Answer
from grader.model.assignment.problem import solve
from tests.sheets import shipped

problems = st.sampled_from(files.listed_in(files.RUBRICS)).flatmap(lambda name: st.sampled_from(shipped(name).problems))


@st.composite
def solutions(draw):
    problem = draw(problems)
    solution = solve(
        problem,
        {name: each._replace(value=each.value * draw(st.floats(0.6, 1.6))) for name, each in problem.givens.items()},
    )
    assume(solution.is_possible())
    return solution


def marked_down(solution, answers):
    return [mark for mark in mark_answers([solution], answers, "en") if mark.answer and mark.verdict != "correct"]


@settings(max_examples=300)
@given(solutions(), st.data())
def test_the_reference_earns_full_marks_in_any_unit(solution, data):
    answers = {}
    for step in solution.problem.steps.values():
        if step.question.is_quantity:
            others = [] if step.question.insists_on_unit else siblings(step.unit, with_us=True)
            unit = data.draw(st.sampled_from([step.unit, *others]))
            answers[step.question.key] = Answer(f"{solution.values[step.name] / unit.factor:.10g} {unit.text}".strip())
    assert marked_down(solution, answers) == []


@settings(max_examples=300)
@given(solutions())
def test_working_rounded_to_three_digits_earns_full_marks(solution):
    assume(not solution.steps_near_a_boundary())
    values, answers = dict(solution.values), {}
    for step in solution.problem.steps.values():
        values[step.name] = step.settle(step.formula(values))
        if step.question.is_quantity:
            number = float(f"{values[step.name] / step.unit.factor:.{3 if step.is_calculated else 9}g}")
            values[step.name] = number * step.unit.factor
            answers[step.question.key] = Answer(f"{number:g} {step.unit.text}".strip())
    assert marked_down(solution, answers) == []


@settings(max_examples=400)
@given(solutions(), st.data())
def test_no_mix_of_wrong_and_blank_answers_makes_marking_fail(solution, data):
    factors = st.sampled_from([None, 1, -1, 0, 2, 1e-3, 1e30]) | st.floats(0.1, 10)
    answers = {
        step.question.key: Answer(f"{solution.values[step.name] / step.unit.factor * factor:.4g} {step.unit.text}")
        for step in solution.problem.steps.values()
        if step.question.is_quantity and (factor := data.draw(factors)) is not None
    }
    assert [mark for mark in mark_answers([solution], answers, "ja") if mark.verdict == "manual"] == []


def test_simulated_students_meet_the_targets():
    counts, _ = measure(draws=6, seed=2)
    assert [words for words, *_, is_met in figures(counts) if not is_met] == []
