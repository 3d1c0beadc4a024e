"""Writes a step's formula, its numbers and its result as LaTeX."""

import re
from collections.abc import Iterable

from grader.common.formulas.evaluation import Formula
from grader.common.formulas.notation import as_latex, latex_name
from grader.common.formulas.tree import Name
from grader.common.units.unit import RATE, Unit
from grader.model.assignment.problem import Solution
from grader.model.assignment.step import Step

_MEANINGFUL_IN_LATEX = re.compile(r"[][{}<>&$#\\]")


def latex_text(text: str) -> str:
    # The converter drops a plain space before "mm", taking it for a TeX length.
    safe = _MEANINGFUL_IN_LATEX.sub("", text).translate(str.maketrans("%- ", "％−\u00a0"))
    return rf"\text{{{safe}}}"


def _numbers(solution: Solution, step: Step) -> str:
    scope = solution.problem.scope

    def value_of(name: str) -> str:
        unit = scope.units[name]
        if unit.dimension == RATE and unit.angle:  # the formula needs rad/s, and the page should show it
            unit = Unit("rad/s", 1, RATE, 1)
        value = Formula(Name(name), scope)(solution.values)
        shown = latex_text(unit.show(value, 6 if name in solution.givens and unit.text != "rad/s" else 4))
        return rf"\left({shown}\right)" if value < 0 else shown

    return as_latex(step.formula.tree, value_of, r"\times ")


def calculation(solution: Solution, step: Step, lead: str) -> list[str]:
    """`lead` stands before the formula."""
    tree = step.formula.tree
    with_numbers = [] if isinstance(tree, Name) else ["=" + _numbers(solution, step)]
    return [lead + as_latex(tree), *with_numbers, r"=\," + latex_text(step.unit.show(step.formula(solution.values)))]


def conclusion(step: Step, picked: Iterable[float]) -> str:
    return rf"\Rightarrow {latex_name(step.name)}={latex_text(' / '.join(map(step.show, picked)))}"
