"""Decides whether a slip's result is the student's number, and how well it fits."""

import math
from typing import NamedTuple

from grader.common.formulas.evaluation import Values
from grader.common.units.unit import FLOAT_NOISE, Unit
from grader.marking.accepting.precision import HAND_ARITHMETIC, is_rounded_up, place, telling_digits
from grader.marking.accepting.quantity_step import QuantityStep
from grader.marking.diagnosis.slip import OCCASIONAL, RARE, UNCONVERTED, Slip, dearer
from grader.model.assignment.finding import Carried
from grader.reading.answers.quantities import Quantity

_LOOSE_MATCH_COST = 0.9


class Match(NamedTuple):
    cost: float
    slip: Slip
    result: float
    values: Values
    intended: Carried | None = None
    """The right value behind a wrong label."""


class Evidence:
    def __init__(self, step: QuantityStep, quantity: Quantity, unit: Unit, requirement_shown: bool) -> None:
        self.step = step
        self.factor = unit.factor
        self.value = quantity.number * unit.factor
        self.digits = telling_digits(quantity)
        self.half_digit = place(quantity.number, self.digits) / 2 * unit.factor
        self.may_be_picked = step.is_picked and not requirement_shown

    def cost(self, result: float, slip_cost: float) -> float | None:
        if self.step.either_sign:
            result = math.copysign(result, self.value)
        size, gap = abs(result), abs(result - self.value)
        if not gap < 0.3 * size:
            return None
        # Two digits are too little evidence for an unusual slip, and one is too little for any.
        enough_digits = self.digits >= (2 if slip_cost < RARE else 3)
        if gap <= FLOAT_NOISE * size or (enough_digits and gap <= self.half_digit * (1 + FLOAT_NOISE)):
            return slip_cost
        if gap <= size * HAND_ARITHMETIC:
            return dearer(slip_cost, _LOOSE_MATCH_COST)
        if self.step.least and slip_cost < OCCASIONAL and is_rounded_up(self.value / self.factor, result / self.factor):
            return dearer(slip_cost, 2 * _LOOSE_MATCH_COST)
        if self.may_be_picked and slip_cost <= UNCONVERTED and math.isclose(self.step.settle(result), self.value):
            return dearer(slip_cost, 2 * _LOOSE_MATCH_COST)
        return None
