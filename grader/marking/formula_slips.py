"""Makes the plausible wrong versions of one step's formula, in each set of working units."""

import math
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache
from itertools import combinations

from grader.assignment.problem import Problem, Step
from grader.assignment.verdicts import Verdict
from grader.formulas.dimensions import dimension_of
from grader.formulas.evaluation import Formula
from grader.formulas.notation import as_text
from grader.formulas.tree import Apply, FormulaError, Name, Node, Number, apply, names_in, with_names
from grader.language import Phrase
from grader.marking.formula_edits import (
    ONE,
    Edit,
    constant_edits,
    operator_edits,
    power_edits,
    power_of,
    repeated_edits,
    slipped,
)
from grader.marking.slip import COMMON, NAMED, RARE, SIMPLEST, UNCONVERTED, Slip, subject
from grader.marking.unit_slips import is_round_size, misreadings, working_systems
from grader.units.unit import ACCELERATION, MASS, STANDARD_GRAVITY, Unit, is_power_of_ten

_MASS_AS_FORCE = "mass as force"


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

    def _substitution(self, tree: Node, name: str, other: str, cost: float) -> Edit:
        return slipped(
            tree, cost, "substituted", used=subject(self.problem, other), subject=subject(self.problem, name)
        )

    def _own_edits(self, node: Node, is_factor: bool) -> Iterator[Edit]:
        if isinstance(node, Number):
            yield from constant_edits(node, is_factor)
            return
        if isinstance(node, Name):
            masses = [name for name in names_in(self.step.formula.tree) if self.units[name].dimension == MASS]
            if is_factor and masses and self._is_gravity(node.name):
                message = Phrase("marking.mass_as_force", quantity=masses[0], gravity=node.name)
                yield Edit(Number(1), SIMPLEST, message, "unit_system", _MASS_AS_FORCE)
            for other in self._same_kind(node.name, self.available):
                yield self._substitution(Name(other), node.name, other, RARE + 0.2)
        elif power := power_of(node):
            yield from power_edits(node, *power)
        else:
            yield from operator_edits(node)
        if is_factor and not (isinstance(node, Apply) and node.operator in ("*", "/", "neg")):
            pure = not any(dimension_of(node, self.problem.scope))
            yield slipped(ONE, COMMON - 0.1 if pure else RARE, "factor_left_out", part=as_text(node))

    def local_edits(self, node: Node, is_factor: bool = False) -> Iterator[Edit]:
        """Every tree that differs from `node` in one place."""
        yield from self._own_edits(node, is_factor)
        if not isinstance(node, Apply):
            return
        operands = node.operands[:1] if node.operator == "^" and power_of(node) else node.operands
        for at, operand in enumerate(operands):
            for edit in self.local_edits(
                operand, node.operator in ("*", "/") or (node.operator == "neg" and is_factor)
            ):
                changed = (*node.operands[:at], edit.node, *node.operands[at + 1 :])
                yield edit._replace(node=Apply(node.operator, changed))

    def whole_edits(self, tree: Node) -> Iterator[Edit]:
        names = names_in(tree)

        def renamed(replacements: dict[str, str]) -> Node:
            return with_names(tree, {old: Name(new) for old, new in replacements.items()})

        for name in names:
            for other in self._same_kind(name, self.available):
                yield self._substitution(renamed({name: other}), name, other, RARE)
        for first, second in combinations(names, 2):
            if self._same_kind(first, [second]):
                yield slipped(renamed({first: second, second: first}), RARE, "exchanged", first=first, second=second)
        yield from repeated_edits(tree)
        yield from self._misread_together(tree)
        if not self.step.asked:
            return
        if is_round_size(self.problem, self.step.name):
            yield slipped(apply("*", tree, Number(0.5)), COMMON + 0.5, "gave_radius")
        yield slipped(apply("*", tree, Number(2)), RARE + 0.5, "result_doubled")
        yield slipped(apply("*", tree, Number(0.5)), RARE + 0.5, "result_halved")

    def _misread_together(self, tree: Node) -> Iterator[Edit]:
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
                yield Edit(changed, slip.cost + 0.5, Phrase(key, part=", ".join(names)), slip.verdict, slip.habit)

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
