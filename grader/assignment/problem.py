"""A problem: givens, and a graph of steps over them."""

import math
import operator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from grader.assignment.form import Part, Question
from grader.assignment.sizes import FLOAT_NOISE
from grader.assignment.verdicts import Verdict
from grader.formulas.evaluation import Formula, Row, Scope, Values
from grader.language import Text
from grader.language.figures import figure
from grader.units.unit import Unit

COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}


class Given(NamedTuple):
    value: float
    unit: Unit
    text: str
    """As shown to students."""


class Tolerance(NamedTuple):
    relative: float = 0.0
    absolute: float = 0.0

    def around(self, target: float) -> float:
        return max(self.absolute, abs(target) * self.relative) + abs(target) * FLOAT_NOISE


class Mistake(NamedTuple):
    formula: Formula
    message: Text
    hint: Text
    verdict: Verdict
    credit: float | None


class Condition(NamedTuple):
    left: Formula
    comparison: str
    right: Formula
    text: str

    def holds(self, values: Values) -> bool:
        return bool(COMPARISONS[self.comparison](self.left(values), self.right(values)))


class Lookup(NamedTuple):
    ranges: tuple[tuple[float, float], ...]
    rows: tuple[Row, ...]
    boundary: str

    def rows_for(self, value: float) -> list[Row]:
        """The acceptable rows, the reference first. On a boundary there are two."""
        slack = abs(value) * FLOAT_NOISE
        rows = [
            row
            for row, (over, up_to) in zip(self.rows, self.ranges, strict=True)
            if over - slack <= value <= up_to + slack
        ]
        return {"lower": rows[:1], "upper": rows[-1:]}.get(self.boundary, rows)


@dataclass(frozen=True, eq=False)
class Step:
    question: Question
    formula: Formula
    asked: bool
    tolerance: Tolerance
    credit: dict[Verdict, float]
    least: bool = False
    either_sign: bool = False
    period: float = 0.0
    lookup: Lookup | None = None
    mistakes: tuple[Mistake, ...] = ()

    @cached_property
    def name(self) -> str:
        return self.question.name

    @cached_property
    def unit(self) -> Unit:
        return self.question.unit

    @cached_property
    def is_quantity(self) -> bool:
        return self.question.kind in ("number", "size")

    def settle(self, result: float) -> float:
        """The step's value once its formula has given `result`: the size or the table row for it."""
        if self.question.sizes:
            return self.question.sizes.fitting(result)
        if self.lookup:
            return next(iter(self.lookup.rows_for(result)), math.nan)
        return result

    def show(self, value: float) -> str:
        if isinstance(value, Row):
            return "×".join(figure(value.cells[name] / unit.factor) for name, unit in self.question.symbols.items())
        return self.unit.show(value, 6 if self.question.sizes else 4)


class Example(NamedTuple):
    """Printed answers, with the problem as their source set it."""

    source: str
    problem: "Problem"
    answers: dict[str, str]


@dataclass(frozen=True, eq=False)
class Problem:
    part: Part
    statement: Text
    givens: dict[str, Given]
    steps: dict[str, Step]
    """Each after the steps that it reads."""
    scope: Scope
    labels: dict[str, Text] = field(default_factory=dict)
    conditions: tuple[Condition, ...] = ()
    choices: dict[str, tuple[Given, ...]] = field(default_factory=dict)
    """The values among which a given varies from student to student."""
    mohr_circle: tuple[str, ...] = ()

    @cached_property
    def name(self) -> str:
        return self.part.name


@dataclass(frozen=True, eq=False)
class Solution:
    """A problem worked for one set of givens."""

    problem: Problem
    givens: dict[str, Given]
    values: dict[str, float]

    def statement(self, language: str) -> str:
        text = self.problem.statement.of(language)
        for name, given in self.givens.items():
            text = text.replace(f"{{{name}}}", given.text)
        return text

    def is_possible(self) -> bool:
        solved = not any(map(math.isnan, self.values.values()))
        return solved and all(condition.holds(self.values) for condition in self.problem.conditions)

    def sizes_near_a_boundary(self, avoidably: bool = False) -> list[Step]:
        return [
            step
            for step in self.problem.steps.values()
            if step.question.sizes and step.question.sizes.near_boundary(step.formula(self.values), avoidably)
        ]


def solve(problem: Problem, givens: dict[str, Given] | None = None) -> Solution:
    givens = problem.givens | (givens or {})
    values = {name: given.value for name, given in givens.items()}
    for name, step in problem.steps.items():
        values[name] = step.settle(step.formula(values))
    return Solution(problem, givens, values)
