"""Judges a chosen size. Tolerance never applies to one."""

import math

from grader.answers.quantities import Quantity
from grader.assignment.problem import Step
from grader.assignment.sizes import FLOAT_NOISE, Sizes
from grader.language import Phrase
from grader.marking.finding import Finding
from grader.marking.precision import HAND_ARITHMETIC, is_rounding_of, needed_digits, rounded
from grader.marking.trail import Carried, sizes_for
from grader.units.unit import Unit, is_power_of_ten


def chosen_size(sizes: Sizes, step_unit: Unit, quantity: Quantity, unit: Unit) -> float:
    """The size meant, in SI. 2.48 in is 63 mm: a size cannot be written exactly in every unit."""
    value = quantity.number * unit.factor
    nearest = sizes.nearest(value)
    converted = not is_power_of_ten(unit.factor / step_unit.factor) and needed_digits(quantity.number) >= 3
    return nearest if value in sizes or (converted and is_rounding_of(quantity, nearest / unit.factor)) else value


def size_matches(step: Step, size: float, requirements: list[Carried]) -> list[Carried]:
    return [each for each in requirements if any(math.isclose(size, right) for right in sizes_for(step, each))]


def _is_requirement(size: float, requirement: Carried, unit: Unit) -> bool:
    """The requirement itself, left unrounded."""
    return needed_digits(size / unit.factor) >= 3 and any(
        math.isclose(size, each, rel_tol=HAND_ARITHMETIC)
        or math.isclose(size, rounded(each / unit.factor, 3) * unit.factor)
        for each in (requirement.exact, requirement.written)
    )


def size_fault(step: Step, sizes: Sizes, size: float, unit: Unit, requirements: list[Carried]) -> Finding | None:
    """Why a size is not the right one, or None if it is too far off to be a choice at all."""
    for requirement in requirements:
        right = step.settle(requirement.exact)
        if requirement.origin and math.isnan(right) and requirement.exact <= size <= 1.25 * requirement.exact:
            message = Phrase("marking.follow_through", origin=requirement.origin)
            carried = (Carried(size, size, requirement.origin),)
            return Finding("follow_through", message, size, carried, review=Phrase("review.beyond_series"))
        if not right / 2 * (1 - FLOAT_NOISE) <= size <= right * 2 * (1 + FLOAT_NOISE):
            continue
        digits = next((n for n in range(4, 12) if rounded(requirement.exact, n) != rounded(size, n)), 4)
        words = {
            "size": step.unit.show(size, 6),
            "needed": step.unit.show(requirement.exact, digits),
            "right": step.show(right),
        }
        large_enough = size >= requirement.exact * (1 - FLOAT_NOISE)
        if size not in sizes and (large_enough or _is_requirement(size, requirement, unit)):
            finding = Finding("not_standard_size", Phrase("marking.not_standard_size", **words))
        elif large_enough:
            finding = Finding("oversized", Phrase("marking.oversized", **words))
        else:
            finding = Finding("undersized", Phrase("marking.undersized", **words))
        return finding._replace(value=size, carried=(Carried(size, size, step.name),))
    return None
