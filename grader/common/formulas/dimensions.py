"""Works out the dimension of a formula, and refuses one that adds unlike things."""

import math
from difflib import get_close_matches

from grader.common.formulas.evaluation import FUNCTIONS, ROOTS, Formula, Scope
from grader.common.formulas.tree import Apply, FormulaError, Name, Node, Number, names_in
from grader.common.units.unit import NUMBER, Dimension

_ALIKE = ("+", "-", "min", "max", "hypot", "atan2")


def nearest_name(name: str, known: list[str]) -> str:
    """The remedy for a misspelt name."""
    close = [each for each in known if sorted(each.lower()) == sorted(name.lower())] or get_close_matches(
        name, known, 1
    )
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(known)}."


def dimension_of(node: Node, scope: Scope) -> Dimension:
    if isinstance(node, Number):
        return NUMBER
    if isinstance(node, Name):
        if node.name not in scope.units:
            remedy = nearest_name(node.name, list(scope.units))
            raise FormulaError(
                f"'{node.name}' is not a given or a step with a value (nor can a unit be used). {remedy}"
            )
        return scope.units[node.name].dimension
    operands = [dimension_of(operand, scope) for operand in node.operands]
    match node.operator:
        case "*" | "/":
            return operands[0].times(operands[1], 1 if node.operator == "*" else -1)
        case "^":
            return _power(node, *operands)
        case "neg" if len(operands) == 1:
            return operands[0]
        case name if name in scope.solvers:
            return _solver(name, operands, scope)
        case name if name in _ALIKE:
            return _alike(name, operands)
        case name if name not in FUNCTIONS:
            raise FormulaError(f"'{name}' is not a function. {nearest_name(name, [*FUNCTIONS, *scope.solvers])}")
    return _function_of_one(node.operator, operands)


def _power(node: Apply, base: Dimension, exponent: Dimension) -> Dimension:
    if exponent != NUMBER:
        raise FormulaError(f"an exponent must be a pure number, not {exponent.describe()}")
    if base == NUMBER:
        return NUMBER
    power = math.nan if names_in(node.operands[1]) else Formula(node.operands[1])({})
    if not abs(power) < 100:
        raise FormulaError(f"the exponent of a {base.describe()} must be a plain number, such as 3 or (1/4)")
    return NUMBER.times(base, power)


def _solver(name: str, operands: list[Dimension], scope: Scope) -> Dimension:
    solver = scope.solvers[name]
    if operands != [unit.dimension for unit in solver.inputs]:
        declared = ", ".join(unit.dimension.describe() for unit in solver.inputs)
        raise FormulaError(f"{name}() takes ({declared}), not ({', '.join(each.describe() for each in operands)})")
    return solver.output.dimension


def _alike(name: str, operands: list[Dimension]) -> Dimension:
    if len(operands) < 2 or (name == "atan2" and len(operands) != 2):
        raise FormulaError(f"{name}() needs two values")
    if len(set(operands)) > 1:
        kinds = " and ".join(each.describe() for each in dict.fromkeys(operands))
        raise FormulaError(f"'{name}' joins different dimensions: {kinds}. Make a number that has a unit a given")
    return NUMBER if name == "atan2" else operands[0]


def _function_of_one(name: str, operands: list[Dimension]) -> Dimension:
    if len(operands) != 1:
        raise FormulaError(f"{name}() takes one value")
    if name in ROOTS:
        return NUMBER.times(operands[0], ROOTS[name])
    if name != "abs" and operands[0] != NUMBER:
        raise FormulaError(f"{name}() needs an angle or a pure number, not {operands[0].describe()}")
    return operands[0]
