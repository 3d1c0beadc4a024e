"""What a number says once its written digits are taken into account. Both numbers of a pair are in one unit."""

import math

from grader.common.language.figures import needed_digits, rounded
from grader.common.units.unit import FLOAT_NOISE
from grader.reading.answers.quantity import Quantity

HAND_ARITHMETIC = 0.002
"""What 3.14 for π or 9.8 for g may do to a result."""
MOST_ROUNDING = 0.05
"""A round number that is further off than this is no rounding, but a guess."""
UP, DOWN = 1, -1


def place(number: float, digits: int) -> float:
    """The value of the last of so many significant digits."""
    return 10.0 ** (math.floor(math.log10(abs(number)) + FLOAT_NOISE) - digits + 1) if number else 0.0


def sure_digits(written: Quantity) -> int:
    """The zero of 2.0 is a digit. Those of 2000 may only fill places, so that it says no more than 2 kN does."""
    only_fills_places = written.number and place(written.number, written.digits) == 1
    return needed_digits(written.number) if only_fills_places else written.digits


def half_digit(written: Quantity, at_least: int) -> float:
    """How far a value may be from this number and be written so. Programs add zeros, as in 1090.0, so few count."""
    digits = max(needed_digits(written.number), min(sure_digits(written), 3), at_least)
    return place(written.number, digits) / 2 * (1 + FLOAT_NOISE)


def is_rounding_of(written: Quantity, target: float, at_least: int = 1) -> bool:
    last_digit = place(target, max(sure_digits(written), at_least))
    return bool(written.number) and abs(written.number - target) <= last_digit / 2 * (1 + FLOAT_NOISE)


def is_next_multiple(number: float, target: float, step: float, way: int) -> bool:
    """Whether `number` is `target` rounded `UP` or `DOWN` to a multiple of `step`."""
    multiple = way * math.ceil(way * target / step - FLOAT_NOISE) * step
    return target >= step and math.isclose(number, multiple, rel_tol=FLOAT_NOISE)


def is_rounded(number: float, target: float, way: int) -> bool:
    """`UP` or `DOWN`, to two digits or more."""
    return target > 0 and is_next_multiple(number, target, place(target, max(needed_digits(number), 2)), way)


def is_cut(written: Quantity, target: float, way: int) -> bool:
    """Rounded `UP` or `DOWN` to one or two digits, to beyond the three-digit value."""
    number, digits = written.number, sure_digits(written)
    if number <= 0 or target <= 0 or digits > 2 or way * (number - rounded(target, 3)) <= FLOAT_NOISE * number:
        return False
    gap = abs(number - target)
    return gap < place(target, 2) or (gap < place(target, digits) and gap <= MOST_ROUNDING * target)
