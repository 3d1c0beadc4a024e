"""One quantity in place of another, or one function in place of another."""

from collections.abc import Iterator
from itertools import combinations

from grader.common.formulas.notation import as_text
from grader.common.formulas.tree import Apply, Name, Node, names_in, owner_of, with_names
from grader.marking.diagnosis.family import Edit, Family, slipped
from grader.marking.diagnosis.slip import OCCASIONAL, RARE, SIMPLEST, subject
from grader.model.assignment.problem import Problem
from grader.model.assignment.step import Step

_MISTAKEN_FOR = {
    "sin": "cos",
    "cos": "sin",
    "tan": "sin",
    "log": "log10",
    "log10": "log",
    "asin": "acos",
    "acos": "asin",
}
_MOST_STAND_INS = 16
_OPPOSITE = {"max": "min", "min": "max"}


def _are_alike(problem: Problem, first: str, second: str) -> bool:
    one, other = problem.scope.units[first], problem.scope.units[second]
    return first != second and (one.dimension, one.angle) == (other.dimension, other.angle)


def _stand_ins(problem: Problem, step: Step, name: str) -> list[str]:
    """The givens and earlier values of the same kind as `name`."""
    known = {*problem.givens, *problem.steps_before(step)}
    alike = [other for other in problem.scope.units if owner_of(other) in known and _are_alike(problem, name, other)]
    return alike[-_MOST_STAND_INS:]


def _substitution(problem: Problem, tree: Node, name: str, other: str, cost: float) -> Edit:
    return slipped(tree, cost, "substituted", used=subject(problem, other), subject=subject(problem, name))


class Substitutions(Family):
    def in_part(self, problem: Problem, step: Step, node: Node, is_factor: bool) -> Iterator[Edit]:
        if isinstance(node, Name):
            for other in _stand_ins(problem, step, node.name):
                yield _substitution(problem, Name(other), node.name, other, RARE + 0.2)
        elif isinstance(node, Apply) and node.operator in _OPPOSITE:
            compared = ", ".join(map(as_text, node.operands))
            yield slipped(
                Apply(_OPPOSITE[node.operator], node.operands), SIMPLEST, f"not_{node.operator}", part=compared
            )
        elif isinstance(node, Apply) and node.operator in _MISTAKEN_FOR:
            used = _MISTAKEN_FOR[node.operator]
            yield slipped(Apply(used, node.operands), OCCASIONAL, "wrong_function", used=used, right=node.operator)

    def in_whole(self, problem: Problem, step: Step) -> Iterator[Edit]:
        tree = step.formula.tree
        for name in names_in(tree):
            for other in _stand_ins(problem, step, name):
                yield _substitution(problem, with_names(tree, {name: Name(other)}), name, other, RARE)
        for first, second in combinations(names_in(tree), 2):
            if _are_alike(problem, first, second):
                exchanged = with_names(tree, {first: Name(second), second: Name(first)})
                yield slipped(exchanged, RARE, "exchanged", first=first, second=second)
