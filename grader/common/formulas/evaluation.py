"""Turns a formula into a function of plain floats in SI."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from grader.common.formulas.solvers import Solver
from grader.common.formulas.tree import Apply, Name, Node, Number, names_in, owner_of
from grader.common.units.unit import Unit

Values = Mapping[str, float]
Evaluator = Callable[[Values], float]
_NOISE = 1e-13


def _add(left: float, right: float) -> float:
    # What is zero on paper must be zero here, or a student's 0 would miss it by 100%.
    total = left + right
    return 0.0 if abs(total) < _NOISE * abs(left) else total


def _exact_at_zero(function: Callable[[float], float]) -> Callable[[float], float]:
    def exact(angle: float) -> float:
        result = function(angle)
        return 0.0 if abs(result) < _NOISE * min(abs(angle), 100) else result

    return exact


_OPERATORS: dict[str, Callable[..., float]] = {
    "+": _add,
    "-": lambda left, right: _add(left, -right),
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "neg": operator.neg,
}
FUNCTIONS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt,
    "cbrt": math.cbrt,
    "abs": abs,
    "min": min,
    "max": max,
    "hypot": math.hypot,
    "sin": _exact_at_zero(math.sin),
    "cos": _exact_at_zero(math.cos),
    "tan": _exact_at_zero(math.tan),
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
    "atan2": math.atan2,
    "exp": math.exp,
    "log": math.log,
    "log10": math.log10,
}


class Row(float):
    """The value of a look-up step: its row number, carrying the cells that formulas read as `key.b`."""

    cells: dict[str, float]

    @classmethod
    def of(cls, number: int, cells: dict[str, float]) -> "Row":
        row = cls(number)
        row.cells = cells
        return row


def _cell(row: float, column: str) -> float:
    return row.cells.get(column, math.nan) if isinstance(row, Row) else math.nan


@dataclass(frozen=True, eq=False)
class Scope:
    """What the names in one problem's formulas stand for."""

    units: dict[str, Unit] = field(default_factory=dict)
    solvers: dict[str, Solver] = field(default_factory=dict)


def _compile(node: Node, scope: Scope) -> Evaluator:
    if isinstance(node, Number):
        constant = node.value
        return lambda _: constant
    if isinstance(node, Name):
        name, _, column = node.name.partition(".")
        return (lambda values: _cell(values[name], column)) if column else operator.itemgetter(name)
    function = _OPERATORS.get(node.operator) or FUNCTIONS.get(node.operator) or scope.solvers[node.operator]
    operands = [_compile(operand, scope) for operand in node.operands]
    if len(operands) == 2:
        left, right = operands
        return lambda values: function(left(values), right(values))
    return lambda values: function(*[operand(values) for operand in operands])


@dataclass(frozen=True, eq=False)
class Formula:
    tree: Node
    scope: Scope = field(default_factory=Scope)

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The givens and steps that the formula reads."""
        return tuple(dict.fromkeys(map(owner_of, names_in(self.tree))))

    @cached_property
    def strict(self) -> Evaluator:
        """Evaluates the formula, and raises where it has no value."""
        return _compile(self.tree, self.scope)

    def __call__(self, values: Values) -> float:
        """The formula's value, or NaN where it has none."""
        try:
            result = self.strict(values)
        except (ArithmeticError, ValueError):
            return math.nan
        return result if math.isfinite(result) else math.nan

    def __getstate__(self) -> dict[str, Any]:
        # Closures cannot be sent to a worker; it compiles its own.
        return {"tree": self.tree, "scope": self.scope}


ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}


def power_of(node: Node) -> tuple[Node, float] | None:
    """The base and exponent, if `node` is a root or a constant power."""
    if isinstance(node, Apply) and node.operator in ROOTS:
        return node.operands[0], ROOTS[node.operator]
    if isinstance(node, Apply) and node.operator == "^" and not names_in(node.operands[1]):
        return node.operands[0], Formula(node.operands[1])({})
    return None
