"""Reads a typed quantity: `T = 1909.8… ≒ 1,910 N·m (rounded)`."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from grader.common.language import Unreadable
from grader.common.language.figures import shortened
from grader.common.storage.limits import ANSWER_CHARACTERS
from grader.common.units.reading import is_unit, read_unit
from grader.common.units.unit import Unit
from grader.model.assignment.answer import DecimalMark
from grader.reading.answers.characters import plain
from grader.reading.answers.numbers import EXACT_DIGITS, split_number


class Quantity(NamedTuple):
    number: float
    digits: int
    unit: Unit | None
    doubtful: bool = False
    """Worth a person's look if it loses marks."""
    contradicted: bool = False
    """The unit cell says something other than the answer cell, whose unit was used."""
    worded_sign: bool = False
    """Words say compression of a positive number, or tension of a negative one."""


_ORDINARY = re.compile(r"(-?(?:[1-9][0-9]{0,20}|0)(?:\.[0-9]{1,20})?)(?: ([A-Za-z][A-Za-z·*/]*))?")
_LIST = re.compile(
    r"\b(?:or|and)\b|または|又は|あるいは|もしくは|および|及び|と(?= ?[-0-9])|[;、&]|,(?![0-9])|(?<![0-9]),", re.I
)
_CHAIN = re.compile(r"[-=]+>|[=≒≈≃≅≓→⇒∴]+")
_LABEL = re.compile(r"[^0-9:<>≥≤≧≦][^:<>≥≤≧≦]{0,40}[:<>≥≤≧≦]=?|[≥≤≧≦]")
_LEAD_IN = re.compile(r"(?:約|およそ|答え?は?|解答|about|approx(?:imately|\.)?|ca\.|ans(?:wer|\.)?|use|~)\s*", re.I)
_AFTERWORD = re.compile(
    r"\s*(?:以上|程度|くらい|ぐらい|です|である|とする|となる|を採用(?:する)?|を選定(?:する)?|を選ぶ|or more|"
    r"or larger|approx|dia(?:meter)?|//|[.,])$",
    re.I,
)
_SENSE = re.compile(r"\s*(?:圧縮|引張り?|compressi(?:on|ve)|tensi(?:on|le)|(?:counter-?|anti)?clockwise)$", re.I)
_BRACKETED_END = re.compile(r"(.*?[^-+*/^( ]) ?\(((?:[^()]|\([^()]*\))*)\)")
_ANGLE = re.compile(
    r"""(-?)([0-9]+) ?[°度] ?([0-5]?[0-9](?:\.[0-9]+)?) ?['分](?: ?([0-5]?[0-9](?:\.[0-9]+)?) ?(?:"|''|秒))?"""
)
_FEET_AND_INCHES = re.compile(r"""([0-9]{1,5}) ?(?:ft|')[ -]?([0-9]{1,2}(?:\.[0-9]+| [0-9]+/[0-9]+)?) ?(?:in|")""")
_LABEL_UNIT = re.compile(r"[^\W\d][^=(]*\(([^=]+)\) ?[=≒≈:][^=]*$")
_NO_UNIT = {"", "-", "--", "1", "none", "n/a", "なし", "無し", "無次元", "dimensionless"}
_TENSION_OR_COMPRESSION = re.compile(r"(圧縮|compress)|引張|tensi", re.IGNORECASE)
_SCALE_BEFORE_UNIT = re.compile(r"[*xX]? ?10\^\(?(-?[0-9]{1,2})\)?(?![0-9]) ?(.*)")
_TRAILING_DOTS = re.compile(r"(?<=[0-9])\.{3}")
_VALUE_THEN_NAME = re.compile(r"-?[0-9.,]+ ?((.*) |(?<= ))[^\W\d]\w*")
_BRACKETED_QUANTITY = re.compile(r"\([^()]*[A-Za-z°][^()]*\)")
_PAIR_OF_SIZES = re.compile(r"([1-9][0-9.]+) ?/ ?([1-9][0-9.]+) ?[cm]m")
_DIAMETER_SIGN_AFTER = re.compile(r"^([0-9.]+) ?([φΦ])$")
_ANOTHER_NUMBER = re.compile(r"(?:^|[ ~±+]|(?<![\w^(])-)[0-9]")
_DIGITS_OF_A_UNIT = re.compile(r"^\(?1 ?/|\^ ?-?[0-9]|4th")
_NOTE = re.compile(r"(.+?) ?※(.+)")
_SYMBOL = re.compile(r"[^\W\dπ]\w*")


def unit_text(text: str) -> str:
    """A unit cell or a heading's `[N·m]`, ready for the unit reader."""
    text = plain(text)
    text = text[1:-1].strip() if text.startswith("(") and text.endswith(")") else text
    return "" if text.lower() in _NO_UNIT else text


def holds_a_unit(cell: str) -> bool:
    return is_unit(unit_text(cell))


@lru_cache(maxsize=65536)
def read_quantities(
    text: str, expected: Unit, sheet_unit: str = "", mark: DecimalMark = DecimalMark.UNKNOWN
) -> tuple[Quantity, ...]:
    """The values that `text` lists, usually one. `sheet_unit` is what the sheet says outside the cell."""
    if len(text) + len(sheet_unit) > ANSWER_CHARACTERS:
        raise Unreadable("answer.too_long", limit=ANSWER_CHARACTERS)
    ordinary = _ORDINARY.fullmatch(text)
    if ordinary and mark is not DecimalMark.COMMA and (not ordinary[2] or is_unit(ordinary[2].replace("·", "*"))):
        unit = read_unit(ordinary[2].replace("·", "*"), expected) if ordinary[2] else None
        quantities = [
            Quantity(float(ordinary[1]), min(len(ordinary[1].replace(".", "").lstrip("-0")), EXACT_DIGITS), unit)
        ]
    else:
        text = plain(text)
        quantities = _listed(text, expected, mark)
        if sense := _TENSION_OR_COMPRESSION.search(text):
            quantities = [each._replace(worded_sign=bool(sense[1]) == (each.number > 0)) for each in quantities]
        if labelled := _LABEL_UNIT.match(text):
            quantities = [
                _with_sheet_unit(each, labelled[1], expected) if is_unit(labelled[1]) and not each.unit else each
                for each in quantities
            ]
    if sheet_unit and (beside := unit_text(sheet_unit)):
        quantities = [_with_sheet_unit(quantity, beside, expected) for quantity in quantities]
    return tuple(quantities)


def _with_sheet_unit(quantity: Quantity, text: str, expected: Unit) -> Quantity:
    if quantity.unit is not None:
        return quantity._replace(
            contradicted=not (is_unit(text) and read_unit(text, expected).same_size(quantity.unit))
        )
    if scale := _SCALE_BEFORE_UNIT.fullmatch(text):
        quantity, text = quantity._replace(number=quantity.number * 10.0 ** int(scale[1])), scale[2]
    return quantity._replace(unit=read_unit(text, expected) if text else None)


def _listed(text: str, expected: Unit, mark: DecimalMark) -> list[Quantity]:
    if text.startswith("#"):
        raise Unreadable("answer.error_cell", error=shortened(text))
    text = _TRAILING_DOTS.sub("", text.replace("+/-", "±").replace("+-", "±")).replace(">=", "≥").replace("<=", "≤")
    text = re.sub(r"√ ?", " sqrt ", text).replace("∛", " cbrt ").strip()
    text, remark = _split_remark(_without_afterwords(text))
    items = [item.strip() for item in _LIST.split(_without_afterwords(text))]
    quantities = [quantity for item in items for quantity in _signed(_last_of_chain(item, expected), expected, mark)]
    # "60 or 63 mm": the last unit serves the whole list.
    quantities = [each if each.unit else each._replace(unit=quantities[-1].unit) for each in quantities]
    return _with_remark(quantities, remark, expected, mark) if remark else quantities


def _without_afterwords(text: str) -> str:
    while afterword := _AFTERWORD.search(text):
        text = text[: afterword.start()]
    return text


def _split_remark(text: str) -> tuple[str, str]:
    if sense := _SENSE.search(text):
        return text[: sense.start()], f"{sense[0]} (sign)"
    if (note := _NOTE.fullmatch(text)) is None:
        note = _BRACKETED_END.fullmatch(text)
    if note is None or not re.search(r"[0-9π]|pi", note[1]) or note[1].endswith(("sqrt", "cbrt", "=")):
        return text, ""
    return note[1], note[2].strip()


def _with_remark(quantities: list[Quantity], remark: str, expected: Unit, mark: DecimalMark) -> list[Quantity]:
    """What stands in brackets at the end: the unit, the same value in other units, or words."""
    first = quantities[0]
    if remark.lower() in _NO_UNIT - {"1"}:
        return quantities
    if is_unit(remark) or re.match(r"[*xX] ?10", remark):
        if first.unit and not (is_unit(remark) and read_unit(remark, expected).same_size(first.unit)):
            raise Unreadable("answer.ambiguous_unit", unit=f"{first.unit.text} ({remark})")
        return [_with_sheet_unit(quantity, remark, expected) for quantity in quantities]
    if (
        first.unit is None
        and re.fullmatch(r"[!-~]+", remark)
        and re.search("[A-Za-z]", remark)
        and not remark.startswith("round")
    ):
        raise Unreadable("answer.unknown_unit", unit=shortened(remark))
    if re.search("[0-9]", remark):
        try:
            other = _listed(_LIST.sub("", remark, 1).strip() if _LIST.match(remark) else remark, expected, mark)
        except Unreadable:
            other = []
        if other and not (len(other) == 1 and _restates(first, other[0])):
            return quantities + [each if each.unit else each._replace(unit=first.unit) for each in other]
    return [quantity._replace(doubtful=True) for quantity in quantities]


def _restates(first: Quantity, second: Quantity) -> bool:
    one, other = first.unit or Unit(), second.unit
    if not other or one.same_size(other) or one.dimension != other.dimension:
        return False
    return math.isclose(first.number * one.factor, second.number * other.factor, rel_tol=0.02)


def fits_unit(text: str, expected: Unit) -> bool:
    return is_unit(text) and read_unit(text, expected).dimension == expected.dimension


def _last_of_chain(text: str, expected: Unit) -> str:
    links = [link.strip() for link in _CHAIN.split(text)]
    if len(links) > 1 and _SYMBOL.fullmatch(links[-1]) and not re.search("[0-9]{2}", links[-1]):
        links.pop()  # 63 mm = d
    for link in links[1:-1]:
        # "T = 491 M = 392" is two answers, not a chain.
        two = _VALUE_THEN_NAME.fullmatch(link)
        whole = link.lstrip("-0123456789., ")
        if two and not fits_unit(whole, expected) and (not two[2] or fits_unit(two[2], expected)):
            raise Unreadable("answer.several_values")
    last = links[-1]
    for prefix in (_LABEL, _LEAD_IN):
        if found := prefix.match(last):
            last = last[found.end() :].strip()
    return last[1:-1] if _BRACKETED_QUANTITY.fullmatch(last) else last


def _signed(text: str, expected: Unit, mark: DecimalMark) -> list[Quantity]:
    if not text.startswith("±"):
        return [_single(text, expected, mark)]
    quantity = _single(text[1:].strip(), expected, mark)
    return [quantity, quantity._replace(number=-quantity.number)]


def _single(text: str, expected: Unit, mark: DecimalMark) -> Quantity:
    if angle := _ANGLE.fullmatch(text):
        degrees = float(angle[2]) + float(angle[3]) / 60 + float(angle[4] or 0) / 3600
        if degrees > 1e100:
            raise Unreadable("answer.out_of_range")
        return Quantity(-degrees if angle[1] else degrees, len(angle[2].lstrip("0")) + 2, read_unit("°", expected))
    if feet := _FEET_AND_INCHES.fullmatch(text):
        written, _ = split_number(feet[2], mark)
        return Quantity(12 * float(feet[1]) + written.number, max(written.digits, 3), read_unit("in", expected))
    pair = _PAIR_OF_SIZES.fullmatch(text)
    if pair and len(pair[1]) == len(pair[2]):  # 60/63 mm is likelier two sizes than a fraction
        raise Unreadable("answer.several_values")
    text = _DIAMETER_SIGN_AFTER.sub(r"\2\1", text)
    diameter = text.startswith(tuple("φΦØø⌀∅"))
    written, rest = split_number(text[1:].strip() if diameter else text, mark)
    if _ANOTHER_NUMBER.search(_DIGITS_OF_A_UNIT.sub("", rest)):
        raise Unreadable("answer.several_values")
    symbol = unit_text(rest.removeprefix("*")) or ("mm" if diameter else "")
    return Quantity(written.number, written.digits, read_unit(symbol, expected) if symbol else None, written.doubtful)
