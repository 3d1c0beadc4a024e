"""What accepting and diagnosis need to know of a step whose answer is a quantity."""

import math
from abc import abstractmethod
from dataclasses import dataclass

from grader.common.units.unit import Unit
from grader.model.assignment.finding import Carried, Finding
from grader.model.assignment.step import Step
from grader.model.assignment.trail import Trail
from grader.reading.answers.quantities import Quantity


@dataclass(frozen=True, eq=False, kw_only=True)
class QuantityStep(Step):
    insists_on_unit: bool = False
    least: bool = False
    either_sign: bool = False
    period: float = 0.0

    def aligned(self, target: float, value: float) -> float:
        """Of the values that are all right for `target`, the one nearest to `value`."""
        if self.either_sign:
            target = math.copysign(target, value)
        return target + round((value - target) / self.period) * self.period if self.period else target

    @abstractmethod
    def matches(self, quantity: Quantity, unit: Unit, targets: list[Carried]) -> tuple[float, list[Carried]]:
        """The value in SI and the targets for which it is right, each as it would be carried on."""

    @abstractmethod
    def fault(self, trail: Trail, quantity: Quantity, unit: Unit, targets: list[Carried]) -> Finding:
        """The finding for a quantity that is right for none of `targets`."""
