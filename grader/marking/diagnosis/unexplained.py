"""The finding for a number that no slip explains."""

import math

from grader.common.language import Phrase
from grader.common.language.figures import figure
from grader.marking.accepting.quantity_step import QuantityStep
from grader.model.assignment.finding import Carried, Finding
from grader.model.assignment.trail import Trail


def unexplained(trail: Trail, step: QuantityStep, value: float, targets: list[Carried]) -> Finding:
    own = step.settle(targets[0].written)
    follows = bool(targets[0].origin) and not math.isnan(own)
    right = step.aligned(own if follows else step.settle(targets[-1].exact), value)
    ratio = value / right if right else math.inf
    if 0 < ratio < 3:
        gap = Phrase(
            "marking.above" if abs(value) > abs(right) else "marking.below", percent=figure(abs(ratio - 1) * 100, 2)
        )
    else:
        gap = Phrase("marking.times", ratio=figure(ratio, 2)) if 0 < ratio < math.inf else Phrase("marking.far")
    key = "marking.wrong_for_own" if follows else "marking.wrong"
    message = Phrase(key, answer=step.unit.show(value), right=step.show(right), gap=gap)
    wild = not 0.1 <= abs(ratio) <= 10 or (follows and targets[0].wild)
    own_inputs = {name: trail.own_options(name)[0].written for name in step.formula.inputs}
    review = Phrase("review.cannot_follow") if math.isnan(step.formula(own_inputs)) else None
    return Finding("wrong", message, value, (Carried(value, value, step.name, wild),) if value else (), review=review)
