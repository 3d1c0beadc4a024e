"""The worked solution: each formula typeset, then its numbers, then its result."""

import re
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup

from grader.assignment.problem import Solution, Step
from grader.assignment.rubric import Rubric
from grader.formulas.evaluation import Formula
from grader.formulas.notation import as_latex, latex_name
from grader.formulas.tree import Name
from grader.language import say
from grader.reports.mohr import mohr_circle
from grader.reports.pages import render
from grader.reports.wording import instruction
from grader.units.unit import RATE, Unit


class _Line(NamedTuple):
    label: str
    parts: list[Markup]
    remark: str = ""


def _mathml(latex: str) -> Markup:
    from latex2mathml.converter import convert

    # Every piece comes from a checked name, a number, or `_text`.
    return Markup(re.sub(r' xmlns="[^"]*"', ' displaystyle="true"', convert(latex), count=1))


def _text(text: str) -> str:
    # The converter drops a plain space before "mm", taking it for a TeX length.
    safe = re.sub(r"[][{}<>&$#\\]", "", text).translate(str.maketrans("%- ", "％−\u00a0"))
    return rf"\text{{{safe}}}"


def _numbers(solution: Solution, step: Step) -> str:
    scope = solution.problem.scope

    def value_of(name: str) -> str:
        unit = scope.units[name]
        if unit.dimension == RATE and unit.angle:  # the formula needs rad/s, and the page should show it
            unit = Unit("rad/s", 1, RATE, 1)
        value = Formula(Name(name), scope)(solution.values)
        shown = _text(unit.show(value, 6 if name in solution.givens and unit.text != "rad/s" else 4))
        return rf"\left({shown}\right)" if value < 0 else shown

    return as_latex(step.formula.tree, value_of, r"\times ")


def _line(solution: Solution, step: Step, language: str) -> _Line:
    question, tree, values = step.question, step.formula.tree, solution.values
    label, name = question.label.of(language) or step.name, latex_name(step.name)
    if question.kind == "written":
        return _Line(label, [], say(language, "page.marked_by_instructor"))
    if question.kind == "derivation":
        return _Line(label, [_mathml(as_latex(tree))])
    relation = r"\geq " if question.sizes else "="
    parts = [as_latex(tree) if step.lookup else f"{name}{relation}{as_latex(tree)}"]
    if not isinstance(tree, Name):
        parts.append("=" + _numbers(solution, step))
    result = step.formula(values)
    parts.append(r"=\," + _text(step.unit.show(result)))
    if step.lookup or question.sizes:
        chosen = " / ".join(map(step.show, step.lookup.rows_for(result) if step.lookup else [values[step.name]]))
        parts.append(rf"\Rightarrow {name}={_text(chosen)}")
    return _Line(
        label,
        [_mathml(part) for part in parts],
        instruction(question, language) if step.lookup or question.sizes else "",
    )


@lru_cache(maxsize=2048)
def worked(solution: Solution, language: str) -> Markup:
    lines = [_line(solution, step, language) for step in solution.problem.steps.values()]
    return Markup(render("worked.html", language, lines=lines, mohr=mohr_circle(solution)))


def solution_page(rubric: Rubric, solutions: list[Solution], student: str = "") -> str:
    language = rubric.form.language
    problems = [
        (each.problem.part.title.of(language), each.statement(language), each.givens, worked(each, language))
        for each in solutions
    ]
    return render("solution.html", language, title=rubric.title, student=student, problems=problems)
