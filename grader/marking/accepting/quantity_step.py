"""What accepting and diagnosis need to know of a step whose answer is a quantity."""

import math
from abc import abstractmethod
from dataclasses import dataclass

from grader.common.units.unit import Unit
from grader.marking.accepting.precision import is_cut, is_next_multiple, is_rounded
from grader.model.assignment.finding import Carried, Finding
from grader.model.assignment.step import Step
from grader.model.assignment.trail import Trail
from grader.reading.answers.quantity import Quantity


@dataclass(frozen=True, eq=False, kw_only=True)
class QuantityStep(Step):
    insists_on_unit: bool = False
    safe_way: int = 0
    """`UP` for a least value and `DOWN` for a greatest, which may be rounded that way."""
    either_sign: bool = False
    period: float = 0.0

    def aligned(self, target: float, value: float) -> float:
        """Of the values that are all right for `target`, the one nearest to `value`."""
        if self.either_sign:
            target = math.copysign(target, value)
        return target + round((value - target) / self.period) * self.period if self.period else target

    def is_rounded_safely(self, quantity: Quantity, unit: Unit, target: float) -> bool:
        """To two digits or more, or to a whole number of the step's own unit."""
        if not self.safe_way:
            return False
        in_own_unit = quantity.number * unit.factor / self.unit.factor
        is_whole = is_next_multiple(in_own_unit, target / self.unit.factor, 1, self.safe_way)
        return is_whole or is_rounded(quantity.number, target / unit.factor, self.safe_way)

    def is_rounded_unsafely(self, quantity: Quantity, unit: Unit, target: float) -> bool:
        return bool(self.safe_way) and is_cut(quantity, target / unit.factor, -self.safe_way)

    @abstractmethod
    def matches(self, quantity: Quantity, unit: Unit, targets: list[Carried]) -> tuple[float, list[Carried]]:
        """The value in SI and the targets for which it is right, each as it would be carried on."""

    @abstractmethod
    def fault(self, trail: Trail, quantity: Quantity, unit: Unit, targets: list[Carried]) -> Finding:
        """The finding for a quantity that is right for none of `targets`."""
