"""Reads one value: a number, its unit, and any plain words before and after them."""

import re
from typing import NamedTuple

from grader.common.language import Unreadable
from grader.common.units.reading import fits_unit, is_unit, read_unit
from grader.common.units.unit import NUMBER, Unit
from grader.model.assignment.answer import DecimalMark
from grader.reading.answers.characters import plain
from grader.reading.answers.directions import LEADING_ARROW, OPPOSITE, Sense
from grader.reading.answers.numbers import split_number
from grader.reading.answers.remarks import (
    is_counted_thing,
    is_remark,
    may_change_a_value,
    split_leading_words,
    ways_to_end,
)


class Quantity(NamedTuple):
    number: float
    digits: int
    unit: Unit | None
    doubtful: bool = False
    """Worth a person's look if it loses marks."""
    contradicted: bool = False
    """The unit cell says something other than the answer cell, whose unit was used."""
    has_plus: bool = False
    direction: str = ""
    """What a word or an arrow says of its sense."""
    limit: int = 0
    """1 for "at least" and -1 for "at most"."""
    sign_contradicted: bool = False
    """The direction gave the sign, and the number was typed with the other."""
    among_words: bool = False
    rivals: tuple["Quantity", ...] = ()
    """Other values in the answer, which were not taken for it."""

    @property
    def typed_sign(self) -> int:
        return -1 if self.number < 0 else int(self.has_plus)

    def pointing(self, sense: Sense) -> "Quantity":
        if not sense.is_convention:
            return self._replace(direction=sense.direction)
        direction = OPPOSITE[sense.direction] if self.number < 0 else sense.direction
        return self._replace(number=abs(self.number), has_plus=False, direction=direction)

    def signed_by(self, positive: str) -> "Quantity":
        """With its direction turned into its sign, where `positive` tells how."""
        if self.direction == LEADING_ARROW:
            return self._replace(direction="right" if positive in ("left", "right") else "").signed_by(positive)
        if not positive or self.direction not in (positive, OPPOSITE[positive]):
            return self
        sign = 1 if self.direction == positive else -1
        return self._replace(number=sign * abs(self.number), direction="", sign_contradicted=self.typed_sign == -sign)


_ANGLE = re.compile(
    r"""(-?)([0-9]+) ?[°度] ?([0-5]?[0-9](?:\.[0-9]+)?) ?['分](?: ?([0-5]?[0-9](?:\.[0-9]+)?) ?(?:"|''|秒))?"""
)
_FEET_AND_INCHES = re.compile(r"""([0-9]{1,5}) ?(?:ft|')[ -]?([0-9]{1,2}(?:\.[0-9]+| [0-9]+/[0-9]+)?) ?(?:in|")""")
NO_UNIT = {"", "-", "--", "1", "none", "n/a", "なし", "無し", "無次元", "dimensionless"}
_PAIR_OF_SIZES = re.compile(r"([1-9][0-9.]+) ?/ ?([1-9][0-9.]+) ?[cm]m")
_DIAMETER_SIGN_AFTER = re.compile(r"^([0-9.]+) ?([φΦ])$")
_ANOTHER_NUMBER = re.compile(r"(?:^|[ ~±+]|(?<![\w^(])-)[0-9]")
_DIGITS_OF_A_UNIT = re.compile(r"^\(?1 ?/|\^ ?-?[0-9]|4th")
_RATE_BEFORE = re.compile(r"[^0-9]*?(?:毎(?P<each>[秒分時])|(?P<speed>[秒分時])速) ?(?P<value>[-0-9][^/]*)")
_PER = {"秒": "s", "分": "min", "時": "h"}
_ITEM_NUMBER = re.compile(r"^\((?:[1-9]|[a-h])\) (?=[0-9])")
_RATIO = re.compile(r"([0-9.]+) ?(?::|to|対) ?([0-9.]+)")
_COUNT_PREFIX = re.compile(r"([kKM])(?: +([^\W\d]+))?")


def unit_text(text: str) -> str:
    """A unit cell or a heading's `[N·m]`, ready for the unit reader."""
    text = plain(text)
    text = text[1:-1].strip() if text.startswith("(") and text.endswith(")") else text
    return "" if text.lower() in NO_UNIT else text


def holds_a_unit(cell: str) -> bool:
    return is_unit(unit_text(cell))


class _Ending(NamedTuple):
    unit: Unit | None = None
    words: str = ""


def unit_and_words(text: str, expected: Unit) -> _Ending:
    """What follows a number. Words are dropped only after a unit that fits, or where no unit is due."""
    if not text:
        return _Ending()
    if expected.dimension == NUMBER and (count := _COUNT_PREFIX.fullmatch(text)):  # 68k cycles
        unit, words = unit_and_words(count[2] or "", expected)
        unit = unit or Unit()
        return _Ending(unit._replace(text=text, factor=unit.factor * (1e6 if count[1] == "M" else 1e3)), words)
    if is_unit(text) or fits_unit(text, expected):
        return _Ending(read_unit(text, expected))
    endings = [(unit_text(symbol), words) for symbol, words in ways_to_end(text)]
    for symbol, words in endings:
        if fits_unit(symbol, expected):
            return _Ending(read_unit(symbol, expected), words)
    has_other_unit = any(is_unit(symbol) and symbol != "in" for symbol, _ in endings)
    if expected.is_plain and not expected.angle and is_remark(text) and not has_other_unit:
        return _Ending(words=text)
    return _Ending(read_unit(text, expected))


def _in_several_parts(text: str, expected: Unit, mark: DecimalMark) -> Quantity | None:
    """19°54', 5 ft 3 in, or 120:1."""
    if angle := _ANGLE.fullmatch(text):
        degrees = float(angle[2]) + float(angle[3]) / 60 + float(angle[4] or 0) / 3600
        if degrees > 1e100:
            raise Unreadable("answer.out_of_range")
        return Quantity(-degrees if angle[1] else degrees, len(angle[2].lstrip("0")) + 2, read_unit("°", expected))
    if feet := _FEET_AND_INCHES.fullmatch(text):
        written, _ = split_number(feet[2], mark)
        return Quantity(12 * float(feet[1]) + written.number, max(written.digits, 3), read_unit("in", expected))
    ratio = _RATIO.fullmatch(text)
    if ratio and expected.is_plain and ("to" not in text or ratio[2] == "1"):  # "2 to 3" is a range
        written, _ = split_number(ratio[1] if ratio[2] == "1" else f"{ratio[1]}/{ratio[2]}", mark)
        return Quantity(written.number, written.digits, None, written.doubtful)
    return None


def _number_and_unit(text: str, expected: Unit, mark: DecimalMark) -> Quantity:
    pair = _PAIR_OF_SIZES.fullmatch(text)
    if pair and len(pair[1]) == len(pair[2]):  # 60/63 mm is likelier two sizes than a fraction
        raise Unreadable("answer.several_values")
    text = _DIAMETER_SIGN_AFTER.sub(r"\2\1", text)
    is_diameter = text.startswith(tuple("φΦØø⌀∅"))
    written, rest = split_number(text[1:].strip() if is_diameter else text, mark)
    if _ANOTHER_NUMBER.search(_DIGITS_OF_A_UNIT.sub("", rest)):
        raise Unreadable("answer.several_values")
    unit, words = unit_and_words(unit_text(rest.removeprefix("*")) or ("mm" if is_diameter else ""), expected)
    may_be_a_unit = unit is None and bool(words) and not is_counted_thing(words)
    return Quantity(
        number=written.number,
        digits=written.digits,
        unit=unit,
        doubtful=written.doubtful or may_be_a_unit or may_change_a_value(words),
        has_plus=text.startswith("+"),
        among_words=bool(words),
    )


def read_value(text: str, expected: Unit, mark: DecimalMark) -> list[Quantity]:
    """One quantity, or the two that ± stands for."""
    if rate := _RATE_BEFORE.fullmatch(text):  # 毎分2850回転
        text = f"{rate['value']}/{_PER[rate['each'] or rate['speed']]}"
    words, text = split_leading_words(_ITEM_NUMBER.sub("", text))
    unsigned = text.removeprefix("±").strip()
    quantity = _in_several_parts(unsigned, expected, mark) or _number_and_unit(unsigned, expected, mark)
    if words:  # the 3 of "see Fig. 3" may be no answer at all
        doubtful = quantity.doubtful or quantity.unit is None or may_change_a_value(words)
        quantity = quantity._replace(doubtful=doubtful, among_words=True)
    return [quantity, quantity._replace(number=-quantity.number)] if text.startswith("±") else [quantity]
