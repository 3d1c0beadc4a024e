"""Compares the givens printed on a sheet with the student's own."""

import math
from collections.abc import Iterator, Mapping

from grader.common.language import Phrase, Unreadable
from grader.common.language.figures import shortened
from grader.model.assignment.problem import Given, Solution
from grader.model.ids import StepKey
from grader.reading.answers.quantities import read_quantities


def _is_same(printed: str, given: Given) -> bool:
    if printed == given.text:
        return True
    try:
        quantity = read_quantities(printed, given.unit)[0]
    except Unreadable:
        return False
    unit = quantity.unit or given.unit
    return unit.dimension == given.unit.dimension and math.isclose(
        quantity.number * unit.factor, given.value, rel_tol=1e-4
    )


def differing_givens(solutions: list[Solution], printed: Mapping[StepKey, str]) -> Iterator[Phrase]:
    for solution in solutions if printed else ():
        for name, given in solution.givens.items():
            text = printed.get(StepKey(solution.problem.name, name))
            if text is not None and not _is_same(text, given):
                yield Phrase(
                    "review.givens_differ",
                    problem=solution.problem.name,
                    name=name,
                    printed=shortened(text),
                    own=given.text,
                )
