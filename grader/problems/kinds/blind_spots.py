"""Finds where a number's tolerance fails honest work, or lets a common slip through."""

import math
from collections.abc import Iterator

from grader.common.formulas.notation import as_text
from grader.marking.accepting.quantity_step import QuantityStep
from grader.marking.diagnosis.candidates import slipped_results
from grader.marking.diagnosis.slip import OCCASIONAL, Slip
from grader.model.assignment.finding import Mistake
from grader.model.assignment.problem import Solution, solve

_MOST_MAGNIFICATION = 20


def near_zero(solution: Solution, step: QuantityStep) -> Iterator[str]:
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


def unseen_slips(solution: Solution, step: QuantityStep) -> Iterator[str]:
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
        is_inside = math.isfinite(result) and abs(result - step.aligned(right, result)) <= step.tolerance.around(right)
        if (
            is_common
            and is_inside
            and not math.isclose(
                elsewhere, step.aligned(other.values[step.name], elsewhere if math.isfinite(elsewhere) else 0)
            )
        ):
            yield (
                f"a common slip ({_slip_name(slip)}) gives {step.show(result)}, inside the tolerance of "
                f"{step.show(right)}, so it goes unseen. Change the givens or tighten the tolerance."
            )
            return
