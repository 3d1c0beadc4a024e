"""Finds what makes an assignment wrong, unfair or blind."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from grader.answers.answer import Answer
from grader.assignment.problem import Example, Mistake, Solution, Step, solve
from grader.assignment.rubric import Rubric
from grader.formulas.notation import as_text
from grader.formulas.tree import PI, Apply, Name, Node, Number, names_in, walk
from grader.marking.acceptance import aligned
from grader.marking.diagnosis import slipped_results
from grader.marking.marks import mark_answers
from grader.marking.slip import OCCASIONAL, Slip
from grader.units.unit import LENGTH, RATE, TIME

_RPM_CONSTANTS = {60, 9.55, 9549, 9550, 974, 716.2, 71620, 63025, 5252}
_MOST_MAGNIFICATION = 20


class Remark(NamedTuple):
    is_error: bool
    where: str
    text: str


def _reference_answer(solution: Solution, step: Step) -> str:
    value = solution.values[step.name]
    if step.is_quantity:
        return f"{value / step.unit.factor:.12g} {step.unit.text}".strip()
    return step.show(value) if step.lookup else as_text(step.formula.tree)


def _reference_errors(solution: Solution) -> Iterator[Remark]:
    steps = [step for step in solution.problem.steps.values() if step.asked and step.question.kind != "written"]
    answers = {step.question.key: Answer(_reference_answer(solution, step)) for step in steps}
    for mark in mark_answers([solution], answers, "en"):
        step = solution.problem.steps[mark.step]
        # A derivation's formula may read steps that the student must write out in the symbols.
        is_typable = step.question.kind != "derivation" or set(step.formula.inputs) <= set(step.question.symbols)
        if mark.answer and is_typable and (mark.verdict != "correct" or mark.points < mark.max_points):
            yield Remark(
                True,
                f"{mark.problem}.{mark.step}",
                f"the reference answer {mark.answer} does not earn full marks ({mark.verdict}). Check the "
                "step's unit and credit.",
            )


def _example_errors(example: Example) -> Iterator[Remark]:
    answers = {(example.problem.name, name): Answer(text) for name, text in example.answers.items()}
    for mark in mark_answers([solve(example.problem)], answers, "en"):
        if mark.answer and mark.verdict not in ("correct", "manual"):
            yield Remark(
                True,
                example.source,
                f"{mark.step} = {mark.answer} is {mark.verdict}; the formula gives {mark.expected_text}. Mend "
                "the formula or the example.",
            )


def _factors(node: Node) -> list[Node]:
    if isinstance(node, Apply) and node.operator == "*":
        return [factor for operand in node.operands for factor in _factors(operand)]
    return [node]


def _double_conversion(solution: Solution, step: Step) -> Iterator[str]:
    tree, units = step.formula.tree, solution.problem.scope.units
    constants = {node.value for node in walk(tree) if isinstance(node, Number)}
    has_pi = PI.value in constants
    for name in names_in(tree):
        unit = units[name]
        if unit.dimension == RATE and unit.angle:
            # 2 π n and π d n are formulas for n in revolutions.
            products = [
                factors
                for factors in map(_factors, walk(tree))
                if len(factors) == 3 and {PI, Name(name)} <= set(factors)
            ]
            beside = [factor for factors in products for factor in factors]
            per_turn = Number(2) in beside or any(
                isinstance(each, Name) and units[each.name].dimension == LENGTH for each in beside
            )
            if constants & _RPM_CONSTANTS or (has_pi and 30 in constants) or per_turn:
                yield (
                    f"{name} is in {unit.text}, which is already turned into rad/s, so this formula converts twice. "
                    f"Write P / {name} for a torque, and {name} * D / 2 for a rim speed."
                )
            elif (
                step.unit.dimension == TIME
                and not has_pi
                and sum(bool(units[each].angle) for each in names_in(tree)) == 1
            ):
                yield (
                    f"{name} is in rad/s inside a formula, so a count of revolutions divided by it needs the unit rev."
                )
        elif unit.is_angle and 180 in constants and has_pi:
            yield (
                f"{name} is already in radians inside a formula, so 180 / pi converts twice. Set the step's unit "
                "instead."
            )
        elif unit.dimension == RATE and not has_pi and step.unit.dimension.mass:
            yield f"{name} in {unit.text} is not multiplied by 2π. For a speed of rotation write rev/s or rpm."


def _near_zero(solution: Solution, step: Step) -> Iterator[str]:
    values, value = solution.values, solution.values[step.name]
    nudged = [step.formula(values | {name: values[name] * (1 + 1e-6)}) for name in step.formula.inputs]
    if step.tolerance.relative and (
        value == 0 or any(abs(each / value - 1) > _MOST_MAGNIFICATION * 1e-6 for each in nudged)
    ):
        example = f"0.1 {step.unit.text}".strip()
        yield (
            f"{step.show(value)} is near zero beside the values that it comes from, so a relative tolerance fails "
            f'ordinary rounding. Set an absolute one, such as tolerance = "{example}".'
        )


def _slip_name(slip: Slip) -> str:
    if isinstance(slip.message, Mistake):
        return f"your named mistake {as_text(slip.message.formula.tree)}"
    words, kind = slip.message.values, slip.message.key.partition(".")[2].replace("_", " ")
    if slip.habit and slip.taken_for:
        return f"{slip.site} taken for {slip.taken_for.pretty}"
    return f"{words['used']} for {words['right']}" if "right" in words else f"{kind}: {words.get('part', slip.site)}"


def _unseen_slips(solution: Solution, step: Step) -> Iterator[str]:
    problem, right = solution.problem, solution.values[step.name]
    # What changes nothing for other givens either is no slip: the square of a negative, a unit that cancels.
    moved = {
        name: given._replace(value=given.value * (0.93 - 0.017 * at % 0.3))
        for at, (name, given) in enumerate(solution.givens.items())
    }
    other = solve(problem, moved)
    for (slip, result), (_, elsewhere) in zip(
        slipped_results(solution, step), slipped_results(other, step), strict=True
    ):
        is_common = slip.cost < OCCASIONAL or getattr(slip.message, "key", "") == "marking.wrong_function"
        is_inside = math.isfinite(result) and abs(result - aligned(step, right, result)) <= step.tolerance.around(right)
        if (
            is_common
            and is_inside
            and not math.isclose(
                elsewhere, aligned(step, other.values[step.name], elsewhere if math.isfinite(elsewhere) else 0)
            )
        ):
            yield (
                f"a common slip ({_slip_name(slip)}) gives {step.show(result)}, inside the tolerance of "
                f"{step.show(right)}, so it goes unseen. Change the givens or tighten the tolerance."
            )
            return


def _warnings(solution: Solution) -> Iterator[Remark]:
    problem = solution.problem
    for step in solution.sizes_near_a_boundary():
        needed, sizes = step.formula(solution.values), step.question.sizes
        boundary = step.show(sizes.nearest(needed)) if sizes else ""
        text = (
            f"the requirement {step.unit.show(needed, 5)} is within 1.5% of the size boundary at {boundary}, so "
            "rounding can change the size. Change a given, or use coarser sizes."
        )
        yield Remark(False, f"{problem.name}.{step.name}", text)
    for step in problem.steps.values():
        texts = list(_double_conversion(solution, step))
        if step.asked and step.question.kind == "number":
            texts += [*_near_zero(solution, step), *_unseen_slips(solution, step)]
        yield from (Remark(False, f"{problem.name}.{step.name}", text) for text in texts)


def lint(rubric: Rubric, examples: list[Example]) -> list[Remark]:
    """Where givens vary, one student's draw stands for all."""
    remarks = [remark for example in examples for remark in _example_errors(example)]
    for solution in rubric.solutions_for(""):
        remarks += [*_reference_errors(solution), *_warnings(solution)]
    return remarks
