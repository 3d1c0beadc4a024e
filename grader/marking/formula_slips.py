"""Makes the plausible wrong versions of a formula, from the formula alone."""

import math
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from grader.assignment.problem import Problem, Step
from grader.assignment.verdicts import Verdict
from grader.formulas.dimensions import dimension_of
from grader.formulas.evaluation import Formula
from grader.formulas.notation import as_text
from grader.formulas.tree import PI, Apply, FormulaError, Name, Node, Number, apply, names_in, walk, with_names
from grader.language import Phrase
from grader.marking.slip import COMMON, NAMED, OCCASIONAL, RARE, SIMPLEST, UNCONVERTED, Slip, subject
from grader.marking.unit_slips import is_round_size, misreadings, working_systems
from grader.units.unit import ACCELERATION, MASS, STANDARD_GRAVITY, Unit, is_power_of_ten

_ONE = Number(1)
_MASS_AS_FORCE = "mass as force"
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


class _Edit(NamedTuple):
    node: Node
    cost: float
    message: Phrase
    verdict: Verdict = "formula"
    habit: Hashable = None


def _edit(node: Node, cost: float, key: str, **words: object) -> _Edit:
    return _Edit(node, cost, Phrase(f"marking.{key}", **words))


def _power_of(node: Node) -> tuple[Node, float] | None:
    """The base and exponent, if `node` is a root or a constant power."""
    if isinstance(node, Apply) and node.operator in _ROOTS:
        return node.operands[0], _ROOTS[node.operator]
    if isinstance(node, Apply) and node.operator == "^" and not names_in(node.operands[1]):
        return node.operands[0], Formula(node.operands[1])({})
    return None


def _unsquared(node: Node) -> Node | None:
    """`a + b` for `a^2 + b^2`, keeping any constant factors."""
    if (power := _power_of(node)) and power[1] == 2:
        return power[0]
    if isinstance(node, Apply) and node.operator in ("+", "-", "*"):
        parts = [
            part if isinstance(part, Number) and node.operator == "*" else _unsquared(part) for part in node.operands
        ]
        return Apply(node.operator, tuple(part for part in parts if part)) if all(parts) else None
    return None


def _power_edits(node: Node, base: Node, exponent: float) -> Iterator[_Edit]:
    if exponent == 1 / 2 and isinstance(base, Apply) and base.operator in ("+", "-") and (plain := _unsquared(base)):
        yield _edit(plain, SIMPLEST, "plain_sum", part=as_text(node))
    is_root = 0 < exponent < 1
    if exponent > 1:
        used, right = f"1/{exponent:g}", f"{exponent:g}"
        yield _edit(
            apply("^", base, Number(1 / exponent)), RARE, "wrong_power", used=used, right=right, part=as_text(base)
        )
    if exponent > 1 and isinstance(base, Apply) and base.operator in "*/":
        last = apply("^", base.operands[1], Number(exponent))
        yield _edit(apply(base.operator, base.operands[0], last), RARE, "partial_power", part=as_text(base))
    for other in (1 / 2, 1 / 3, 1 / 4, 1) if is_root else {exponent - 1, exponent + 1, 1, 2} - {0}:
        if not math.isclose(other, exponent):
            used, right = (str(Fraction(each).limit_denominator(100)) for each in (other, exponent))
            key = "root_left_out" if is_root and other == 1 else "wrong_root" if is_root else "wrong_power"
            yield _edit(apply("^", base, Number(other)), OCCASIONAL, key, used=used, right=right, part=as_text(base))


def _operator_edits(node: Apply) -> Iterator[_Edit]:
    operator, operands = node.operator, node.operands
    if operator in ("+", "-"):
        left, right = operands
        if (first := _power_of(left)) and (second := _power_of(right)) and first[1] == second[1] > 1:
            gathered = apply("^", apply(operator, first[0], second[0]), Number(first[1]))
            yield _edit(gathered, OCCASIONAL, "power_of_difference", part=as_text(node))
        yield _edit(left, SIMPLEST, "term_left_out", part=as_text(right))
        yield _edit(right if operator == "+" else apply("neg", right), SIMPLEST, "term_left_out", part=as_text(left))
        yield _edit(apply("-" if operator == "+" else "+", left, right), COMMON, "term_sign", part=as_text(right))
        yield _edit(apply(operator, apply("neg", left), right), RARE, "term_sign", part=as_text(left))
    elif operator == "/" and names_in(operands[1]):
        yield _edit(apply("*", *operands), RARE, "multiplied", part=as_text(operands[1]))
        if names_in(operands[0]):
            yield _edit(apply("/", *reversed(operands)), RARE, "inverted", part=as_text(node))
    elif operator == "*" and PI in operands and not names_in(node):
        yield _edit(_ONE, OCCASIONAL, "factor_left_out", part=as_text(node))
    elif operator == "hypot":
        total = operands[0]
        for operand in operands[1:]:
            total = apply("+", total, operand)
        yield _edit(total, SIMPLEST, "plain_sum", part=as_text(node))
        for at, operand in enumerate(operands):
            yield _edit(
                Apply(operator, operands[:at] + operands[at + 1 :]), SIMPLEST, "term_left_out", part=as_text(operand)
            )
    elif operator in ("max", "min"):
        yield _edit(
            Apply(_MISTAKEN_FOR[operator], operands),
            SIMPLEST,
            f"not_{operator}",
            part=", ".join(map(as_text, operands)),
        )
    elif operator in _MISTAKEN_FOR:
        other = _MISTAKEN_FOR[operator]
        yield _edit(Apply(other, operands), OCCASIONAL, "wrong_function", used=other, right=operator)


def _constant_edits(node: Number, is_factor: bool) -> Iterator[_Edit]:
    if node == PI:
        yield _edit(_ONE, COMMON, "factor_left_out", part="π")
        return
    if is_factor and node != _ONE:
        yield _edit(_ONE, COMMON, "factor_left_out", part=as_text(node))
    for other in (Number(node.value * 2), Number(node.value / 2)):
        yield _edit(other, COMMON if is_factor else RARE, "wrong_constant", used=as_text(other), right=as_text(node))


def _repeated_edits(tree: Node) -> Iterator[_Edit]:
    """A power that stands twice, as in D^4 - d^4, is got wrong in both places."""
    exponents = [power[1] for node in walk(tree) if (power := _power_of(node)) and power[1] > 1]

    def changed(node: Node, right: float, used: float) -> Node:
        if not isinstance(node, Apply):
            return node
        operands = tuple(changed(operand, right, used) for operand in node.operands)
        power = _power_of(node)
        return apply("^", operands[0], Number(used)) if power and power[1] == right else Apply(node.operator, operands)

    for right in sorted({each for each in exponents if exponents.count(each) > 1}):
        for used in sorted({right - 1, right + 1, 1, 2} - {right}):
            yield _edit(changed(tree, right, used), OCCASIONAL, "wrong_powers", used=f"{used:g}", right=f"{right:g}")


class _Editor:
    def __init__(self, problem: Problem, step: Step) -> None:
        self.problem = problem
        self.step = step
        self.units = problem.scope.units
        earlier = list(problem.steps)[: list(problem.steps).index(step.name)]
        self.available = [name for name in self.units if name in problem.givens or name.partition(".")[0] in earlier]

    def _is_gravity(self, name: str) -> bool:
        given = self.problem.givens.get(name)
        return bool(
            given and given.unit.dimension == ACCELERATION and math.isclose(given.value, STANDARD_GRAVITY, rel_tol=0.03)
        )

    def _same_kind(self, name: str, among: list[str] | tuple[str, ...]) -> list[str]:
        kind = self.units[name].dimension, self.units[name].angle
        return [
            other for other in among if other != name and (self.units[other].dimension, self.units[other].angle) == kind
        ]

    def _substitution(self, tree: Node, name: str, other: str, cost: float) -> _Edit:
        return _edit(tree, cost, "substituted", used=subject(self.problem, other), subject=subject(self.problem, name))

    def _own_edits(self, node: Node, is_factor: bool) -> Iterator[_Edit]:
        if isinstance(node, Number):
            yield from _constant_edits(node, is_factor)
            return
        if isinstance(node, Name):
            masses = [name for name in names_in(self.step.formula.tree) if self.units[name].dimension == MASS]
            if is_factor and masses and self._is_gravity(node.name):
                message = Phrase("marking.mass_as_force", quantity=masses[0], gravity=node.name)
                yield _Edit(Number(1), SIMPLEST, message, "unit_system", _MASS_AS_FORCE)
            for other in self._same_kind(node.name, self.available):
                yield self._substitution(Name(other), node.name, other, RARE + 0.2)
        elif power := _power_of(node):
            yield from _power_edits(node, *power)
        else:
            yield from _operator_edits(node)
        if is_factor and not (isinstance(node, Apply) and node.operator in ("*", "/", "neg")):
            pure = not any(dimension_of(node, self.problem.scope))
            yield _edit(_ONE, COMMON - 0.1 if pure else RARE, "factor_left_out", part=as_text(node))

    def local_edits(self, node: Node, is_factor: bool = False) -> Iterator[_Edit]:
        """Every tree that differs from `node` in one place."""
        yield from self._own_edits(node, is_factor)
        if not isinstance(node, Apply):
            return
        operands = node.operands[:1] if node.operator == "^" and _power_of(node) else node.operands
        for at, operand in enumerate(operands):
            for edit in self.local_edits(
                operand, node.operator in ("*", "/") or (node.operator == "neg" and is_factor)
            ):
                changed = (*node.operands[:at], edit.node, *node.operands[at + 1 :])
                yield edit._replace(node=Apply(node.operator, changed))

    def whole_edits(self, tree: Node) -> Iterator[_Edit]:
        names = names_in(tree)

        def renamed(replacements: dict[str, str]) -> Node:
            return with_names(tree, {old: Name(new) for old, new in replacements.items()})

        for name in names:
            for other in self._same_kind(name, self.available):
                yield self._substitution(renamed({name: other}), name, other, RARE)
        for first, second in combinations(names, 2):
            if self._same_kind(first, [second]):
                yield _edit(renamed({first: second, second: first}), RARE, "exchanged", first=first, second=second)
        yield from _repeated_edits(tree)
        yield from self._misread_together(tree)
        if not self.step.asked:
            return
        if is_round_size(self.problem, self.step.name):
            yield _edit(apply("*", tree, Number(0.5)), COMMON + 0.5, "gave_radius")
        yield _edit(apply("*", tree, Number(2)), RARE + 0.5, "result_doubled")
        yield _edit(apply("*", tree, Number(0.5)), RARE + 0.5, "result_halved")

    def _misread_together(self, tree: Node) -> Iterator[_Edit]:
        """Whoever leaves one angle in degrees leaves them all."""
        alike: dict[Hashable, list[tuple[str, Slip]]] = {}
        for name in names_in(tree):
            for slip in misreadings(self.problem, name):
                if slip.cost <= COMMON:
                    alike.setdefault((self.units[name], slip.verdict, slip.value({name: 1})), []).append((name, slip))
        for group in alike.values():
            if len(group) > 1:
                names, slip = [name for name, _ in group], group[0][1]
                factor = Number(slip.value({names[0]: 1}))
                key = "marking.all_halved_or_doubled" if slip.verdict == "formula" else "marking.all_in_wrong_unit"
                changed = with_names(tree, {name: apply("*", Name(name), factor) for name in names})
                yield _Edit(changed, slip.cost + 0.5, Phrase(key, part=", ".join(names)), slip.verdict, slip.habit)

    def in_units(self, tree: Node, size_of: Callable[[Unit], float]) -> Node:
        """`tree` as worked on numbers in other units, with its result brought back to SI."""

        def scaled(node: Node) -> Node:
            if isinstance(node, Apply) and node.operator not in self.problem.scope.solvers:
                return Apply(node.operator, tuple(map(scaled, node.operands)))
            if isinstance(node, Number):
                return node
            unit = self.units[node.name] if isinstance(node, Name) else self.problem.scope.solvers[node.operator].output
            return apply("/", node, Number(size_of(unit)))

        return apply("*", scaled(tree), Number(size_of(self.step.unit)))

    def workings(self, tree: Node) -> list[Node]:
        """A formula that breaks dimensions gives a different result in each set of working units."""
        try:
            if dimension_of(tree, self.problem.scope) == self.step.unit.dimension:
                return [tree]
        except FormulaError:
            pass
        systems = [self.in_units(tree, system.size_of) for system in working_systems(self.problem)[1:]]
        return [tree, *systems, self.in_units(tree, lambda unit: 1.0 if unit.angle else unit.factor)]


@lru_cache(maxsize=4096)
def formula_slips(problem: Problem, step: Step) -> list[Slip]:
    editor, tree = _Editor(problem, step), step.formula.tree
    slips = [
        Slip(step.name, Formula(working, problem.scope), mistake.verdict, NAMED, mistake)
        for mistake in step.mistakes
        for working in editor.workings(mistake.formula.tree)
    ]
    seen = {tree}
    for edit in sorted((*editor.local_edits(tree), *editor.whole_edits(tree)), key=lambda edit: edit.cost):
        # A mass is in kg, whatever the other working units.
        for working in [edit.node] if edit.habit == _MASS_AS_FORCE else editor.workings(edit.node):
            if working not in seen:
                seen.add(working)
                slips.append(
                    Slip(step.name, Formula(working, problem.scope), edit.verdict, edit.cost, edit.message, edit.habit)
                )
    units = [editor.units[name] for name in names_in(tree)]
    verdict: Verdict = (
        "unit_scale" if all(is_power_of_ten(unit.factor) for unit in (*units, step.unit)) else "unit_system"
    )
    message = Phrase("marking.nothing_converted")
    for result_size in {step.unit.factor, 1.0}:
        as_written = apply("*", editor.in_units(tree, lambda unit: unit.factor), Number(result_size / step.unit.factor))
        slips.append(Slip(step.name, Formula(as_written, problem.scope), verdict, UNCONVERTED + 0.8, message))
    return slips
