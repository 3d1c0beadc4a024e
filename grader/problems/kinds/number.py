"""A number: the formula's own result, right within a tolerance."""

from grader.common.formulas.notation import latex_name
from grader.common.language import Phrase, say
from grader.common.language.figures import needed_digits
from grader.common.units.unit import Unit
from grader.marking.accepting.precision import is_ceiling_of, is_cut, is_rounding_of, place
from grader.marking.accepting.quantities import is_right
from grader.marking.accepting.quantity_step import QuantityStep
from grader.marking.diagnosis.misread_values import repeated_misreading, written_range
from grader.marking.diagnosis.search import diagnose
from grader.marking.diagnosis.unexplained import unexplained
from grader.model.assignment.finding import Carried, Finding, Mistake
from grader.model.assignment.problem import Solution
from grader.model.assignment.step import Worked
from grader.model.assignment.trail import Trail
from grader.problems.kinds.blind_spots import near_zero, unseen_slips
from grader.problems.kinds.kind import Draft
from grader.problems.kinds.quantity import QuantityKind, QuantityQuestion
from grader.problems.kinds.typesetting import calculation
from grader.reading.answers.quantities import Quantity

_ORDINARY_ROUNDING = 0.05
"""Up to here a round number is taken for a rounding; beyond it, a slip that gives the number is likelier."""


def _slip_or_rounding(
    trail: Trail, step: QuantityStep, quantity: Quantity, unit: Unit, targets: list[Carried]
) -> Finding | None:
    slip = diagnose(trail, step, quantity, unit, targets)
    if slip and isinstance(slip.message, Mistake):
        return slip
    value = quantity.number * unit.factor
    for target in targets:
        if abs(value + target.written) <= step.tolerance.around(target.written):
            carried = (Carried(value, -target.exact, step.name), target._replace(written=-value))
            return Finding("sign", Phrase("marking.sign", right=step.unit.show(target.written)), value, carried)
    for target in sorted(targets, key=lambda each: bool(each.origin)):
        right = step.aligned(target.written, value)
        if slip and abs(value - right) > _ORDINARY_ROUNDING * abs(right):
            continue
        if rounding := _rounding_fault(step, quantity, unit, right):
            return rounding._replace(
                value=value, carried=(Carried(value, step.aligned(target.exact, value), step.name), target)
            )
    return slip


def _rounding_fault(step: QuantityStep, quantity: Quantity, unit: Unit, target: float) -> Finding | None:
    number, right = quantity.number, target / unit.factor
    words = {"answer": step.unit.show(number * unit.factor), "right": step.unit.show(target)}
    if step.least and is_cut(number, right):
        return Finding("rounded_down", Phrase("marking.rounded_down", **words))
    if is_rounding_of(quantity, right) or (
        step.least and is_ceiling_of(number, right, place(right, needed_digits(number)))
    ):
        return Finding("too_few_digits", Phrase("marking.too_few_digits", **words))
    return None


class NumberQuestion(QuantityQuestion):
    kind = "number"
    restated_within = 0.005

    def instruction(self, language: str) -> str:
        return say(language, "sheet.in_unit", unit=self.unit.pretty) if self.insists_on_unit else ""


class NumberStep(QuantityKind):
    question_type = NumberQuestion

    @classmethod
    def claims(cls, draft: Draft) -> bool:
        return True

    def matches(self, quantity: Quantity, unit: Unit, targets: list[Carried]) -> tuple[float, list[Carried]]:
        value = quantity.number * unit.factor
        right = [
            each
            for each in targets
            if is_right(self, quantity, unit, each.written, each.supposed)
            or (each.exact != each.written and is_right(self, quantity, unit, each.exact, supposed=False))
        ]
        right.sort(key=lambda each: abs(value - each.written))
        return value, [Carried(value, self.aligned(each.exact, value), each.origin, each.wild) for each in right]

    def fault(self, trail: Trail, quantity: Quantity, unit: Unit, targets: list[Carried]) -> Finding:
        if not quantity.number:
            return unexplained(trail, self, quantity.number * unit.factor, targets)
        finding = (
            repeated_misreading(trail, self, quantity, unit)
            or _slip_or_rounding(trail, self, quantity, unit, targets)
            or unexplained(trail, self, quantity.number * unit.factor, targets)
        )
        if finding.verdict in ("wrong", "too_few_digits"):
            return finding._replace(unexplained=written_range(quantity, unit))
        return finding

    def warnings(self, solution: Solution) -> list[str]:
        return [*near_zero(solution, self), *unseen_slips(solution, self)]

    def show(self, value: float) -> str:
        return self.unit.show(value)

    def worked(self, solution: Solution, language: str) -> Worked:
        return Worked(calculation(solution, self, lead=f"{latex_name(self.name)}="))
