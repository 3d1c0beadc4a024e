"""A term or factor left out, a term's sign flipped, or a quotient turned."""

from collections.abc import Iterator

from grader.common.formulas.dimensions import dimension_of
from grader.common.formulas.notation import as_text
from grader.common.formulas.tree import Apply, Node, Number, apply, names_in
from grader.marking.diagnosis.family import ONE, Edit, Family, slipped
from grader.marking.diagnosis.slip import COMMON, RARE, SIMPLEST
from grader.model.assignment.problem import Problem
from grader.model.assignment.step import Step


def _of_sum(operator: str, left: Node, right: Node) -> Iterator[Edit]:
    yield slipped(left, SIMPLEST, "term_left_out", part=as_text(right))
    yield slipped(right if operator == "+" else apply("neg", right), SIMPLEST, "term_left_out", part=as_text(left))
    yield slipped(apply("-" if operator == "+" else "+", left, right), COMMON, "term_sign", part=as_text(right))
    yield slipped(apply(operator, apply("neg", left), right), RARE, "term_sign", part=as_text(left))


def _of_operation(node: Apply) -> Iterator[Edit]:
    operator, operands = node.operator, node.operands
    if operator in ("+", "-"):
        yield from _of_sum(operator, *operands)
    elif operator == "/" and names_in(operands[1]):
        yield slipped(apply("*", *operands), RARE, "multiplied", part=as_text(operands[1]))
        if names_in(operands[0]):
            yield slipped(apply("/", *reversed(operands)), RARE, "inverted", part=as_text(node))
    elif operator == "hypot":
        for at, operand in enumerate(operands):
            others = Apply(operator, operands[:at] + operands[at + 1 :])
            yield slipped(others, SIMPLEST, "term_left_out", part=as_text(operand))


class Terms(Family):
    def in_part(self, problem: Problem, step: Step, node: Node, is_factor: bool) -> Iterator[Edit]:
        if isinstance(node, Apply):
            yield from _of_operation(node)
        is_product = isinstance(node, Apply) and node.operator in ("*", "/", "neg")
        if is_factor and not is_product and not isinstance(node, Number):
            is_pure = not any(dimension_of(node, problem.scope))
            yield slipped(ONE, COMMON - 0.1 if is_pure else RARE, "factor_left_out", part=as_text(node))
