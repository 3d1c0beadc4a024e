"""What a number says once its written digits are taken into account. Both numbers of a pair are in one unit."""

import math

from grader.common.language.figures import needed_digits, rounded
from grader.reading.answers.quantities import Quantity

HAND_ARITHMETIC = 0.002
_NOISE = 1e-9


def place(number: float, digits: int) -> float:
    """The value of the last of so many significant digits."""
    return 10.0 ** (math.floor(math.log10(abs(number)) + _NOISE) - digits + 1) if number else 0.0


def telling_digits(written: Quantity) -> int:
    """The digits that count as evidence: 19100 is taken for three, and 200 too."""
    return max(needed_digits(written.number), min(written.digits, 3))


def is_rounding_of(written: Quantity, target: float) -> bool:
    digits = needed_digits(written.number)
    if not target or not digits or written.digits > max(digits, math.log10(abs(written.number)) + 1):
        return False  # 0.020 claims a digit that 0.0247 does not have
    return abs(written.number - target) <= place(target, digits) / 2 * (1 + _NOISE)


def is_ceiling_of(number: float, target: float, step: float) -> bool:
    return target > 0 and math.isclose(number, math.ceil(target / step - _NOISE) * step, rel_tol=_NOISE)


def is_rounded_up(number: float, target: float) -> bool:
    """To two or more digits, or to a whole unit."""
    if not 0 < target <= number:
        return False
    to_digits = is_ceiling_of(number, target, place(target, max(needed_digits(number), 2)))
    return to_digits or (target >= 1 and is_ceiling_of(number, target, 1))


def is_cut(number: float, target: float) -> bool:
    """Cut to one or two digits, to less than the three-digit value."""
    digits = needed_digits(number)
    if not (0 < digits <= 2 and 0 < number < rounded(target, 3) * (1 - _NOISE)):
        return False
    return target - number < place(target, digits)
