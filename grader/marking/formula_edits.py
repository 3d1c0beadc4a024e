"""The small wrong changes to a formula that can be made knowing nothing of its problem."""

import math
from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import NamedTuple

from grader.assignment.verdicts import Verdict
from grader.formulas.evaluation import Formula
from grader.formulas.notation import as_text
from grader.formulas.tree import PI, Apply, Node, Number, apply, names_in, walk
from grader.language import Phrase
from grader.marking.slip import COMMON, OCCASIONAL, RARE, SIMPLEST

ONE = Number(1)
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}
_MISTAKEN_FOR = {
    "max": "min",
    "min": "max",
    "sin": "cos",
    "cos": "sin",
    "tan": "sin",
    "log": "log10",
    "log10": "log",
    "asin": "acos",
    "acos": "asin",
}


class Edit(NamedTuple):
    node: Node
    cost: float
    message: Phrase
    verdict: Verdict = "formula"
    habit: Hashable = None


def slipped(node: Node, cost: float, key: str, **words: object) -> Edit:
    return Edit(node, cost, Phrase(f"marking.{key}", **words))


def power_of(node: Node) -> tuple[Node, float] | None:
    """The base and exponent, if `node` is a root or a constant power."""
    if isinstance(node, Apply) and node.operator in _ROOTS:
        return node.operands[0], _ROOTS[node.operator]
    if isinstance(node, Apply) and node.operator == "^" and not names_in(node.operands[1]):
        return node.operands[0], Formula(node.operands[1])({})
    return None


def _unsquared(node: Node) -> Node | None:
    """`a + b` for `a^2 + b^2`, keeping any constant factors."""
    if (power := power_of(node)) and power[1] == 2:
        return power[0]
    if isinstance(node, Apply) and node.operator in ("+", "-", "*"):
        parts = [
            part if isinstance(part, Number) and node.operator == "*" else _unsquared(part) for part in node.operands
        ]
        return Apply(node.operator, tuple(part for part in parts if part)) if all(parts) else None
    return None


def power_edits(node: Node, base: Node, exponent: float) -> Iterator[Edit]:
    if exponent == 1 / 2 and isinstance(base, Apply) and base.operator in ("+", "-") and (plain := _unsquared(base)):
        yield slipped(plain, SIMPLEST, "plain_sum", part=as_text(node))
    is_root = 0 < exponent < 1
    if exponent > 1:
        used, right = f"1/{exponent:g}", f"{exponent:g}"
        yield slipped(
            apply("^", base, Number(1 / exponent)), RARE, "wrong_power", used=used, right=right, part=as_text(base)
        )
    if exponent > 1 and isinstance(base, Apply) and base.operator in "*/":
        last = apply("^", base.operands[1], Number(exponent))
        yield slipped(apply(base.operator, base.operands[0], last), RARE, "partial_power", part=as_text(base))
    for other in (1 / 2, 1 / 3, 1 / 4, 1) if is_root else {exponent - 1, exponent + 1, 1, 2} - {0}:
        if not math.isclose(other, exponent):
            used, right = (str(Fraction(each).limit_denominator(100)) for each in (other, exponent))
            key = "root_left_out" if is_root and other == 1 else "wrong_root" if is_root else "wrong_power"
            yield slipped(apply("^", base, Number(other)), OCCASIONAL, key, used=used, right=right, part=as_text(base))


def operator_edits(node: Apply) -> Iterator[Edit]:
    operator, operands = node.operator, node.operands
    if operator in ("+", "-"):
        left, right = operands
        if (first := power_of(left)) and (second := power_of(right)) and first[1] == second[1] > 1:
            gathered = apply("^", apply(operator, first[0], second[0]), Number(first[1]))
            yield slipped(gathered, OCCASIONAL, "power_of_difference", part=as_text(node))
        yield slipped(left, SIMPLEST, "term_left_out", part=as_text(right))
        yield slipped(right if operator == "+" else apply("neg", right), SIMPLEST, "term_left_out", part=as_text(left))
        yield slipped(apply("-" if operator == "+" else "+", left, right), COMMON, "term_sign", part=as_text(right))
        yield slipped(apply(operator, apply("neg", left), right), RARE, "term_sign", part=as_text(left))
    elif operator == "/" and names_in(operands[1]):
        yield slipped(apply("*", *operands), RARE, "multiplied", part=as_text(operands[1]))
        if names_in(operands[0]):
            yield slipped(apply("/", *reversed(operands)), RARE, "inverted", part=as_text(node))
    elif operator == "*" and PI in operands and not names_in(node):
        yield slipped(ONE, OCCASIONAL, "factor_left_out", part=as_text(node))
    elif operator == "hypot":
        total = operands[0]
        for operand in operands[1:]:
            total = apply("+", total, operand)
        yield slipped(total, SIMPLEST, "plain_sum", part=as_text(node))
        for at, operand in enumerate(operands):
            yield slipped(
                Apply(operator, operands[:at] + operands[at + 1 :]), SIMPLEST, "term_left_out", part=as_text(operand)
            )
    elif operator in ("max", "min"):
        yield slipped(
            Apply(_MISTAKEN_FOR[operator], operands),
            SIMPLEST,
            f"not_{operator}",
            part=", ".join(map(as_text, operands)),
        )
    elif operator in _MISTAKEN_FOR:
        other = _MISTAKEN_FOR[operator]
        yield slipped(Apply(other, operands), OCCASIONAL, "wrong_function", used=other, right=operator)


def constant_edits(node: Number, is_factor: bool) -> Iterator[Edit]:
    if node == PI:
        yield slipped(ONE, COMMON, "factor_left_out", part="π")
        return
    if is_factor and node != ONE:
        yield slipped(ONE, COMMON, "factor_left_out", part=as_text(node))
    for other in (Number(node.value * 2), Number(node.value / 2)):
        yield slipped(other, COMMON if is_factor else RARE, "wrong_constant", used=as_text(other), right=as_text(node))


def repeated_edits(tree: Node) -> Iterator[Edit]:
    """A power that stands twice, as in D^4 - d^4, is got wrong in both places."""
    exponents = [power[1] for node in walk(tree) if (power := power_of(node)) and power[1] > 1]

    def changed(node: Node, right: float, used: float) -> Node:
        if not isinstance(node, Apply):
            return node
        operands = tuple(changed(operand, right, used) for operand in node.operands)
        power = power_of(node)
        return apply("^", operands[0], Number(used)) if power and power[1] == right else Apply(node.operator, operands)

    for right in sorted({each for each in exponents if exponents.count(each) > 1}):
        for used in sorted({right - 1, right + 1, 1, 2} - {right}):
            yield slipped(changed(tree, right, used), OCCASIONAL, "wrong_powers", used=f"{used:g}", right=f"{right:g}")
