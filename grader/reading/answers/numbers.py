"""Reads the number at the start of an answer: its separators, its power of ten, or simple arithmetic."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from grader.common.formulas.evaluation import Formula
from grader.common.formulas.parser import NUMBER_PATTERN, Juxtaposition, parse_tokens
from grader.common.formulas.tree import FormulaError
from grader.common.language import Unreadable
from grader.common.language.figures import without_noise
from grader.model.assignment.answer import DecimalMark


class Written(NamedTuple):
    number: float
    digits: int
    """Significant digits as written, trailing zeros included. Arithmetic counts as exact."""
    doubtful: bool = False
    """Another reading can be imagined, so a person should look if this one loses marks."""


EXACT_DIGITS = 15
_DIGIT_RUN = re.compile(
    r"(?:[0-9]+|(?=\.[0-9]))(?:[.,][0-9]+|[ '][0-9]{3}(?![0-9/])|(?<=[. ][0-9]{3}) [0-9]{1,2}(?![0-9/]))*"
)
_ONE_GROUP = r"[1-9][0-9]{0,2}[.,][0-9]{3}"
_SCIENTIFIC = re.compile(
    r"([-+]?) ?([0-9]+\.?[0-9]*|\.[0-9]+)(?: ?[eE] ?([-+]?[0-9]+)| ?\* ?10 ?\^ ?\(?([-+]?[0-9]+)\)?)?"
)
_ARITHMETIC = re.compile(rf" ?({NUMBER_PATTERN}|pi(?![a-z])|π|sqrt|cbrt|[-+*/^()])", re.IGNORECASE)
_SEPARATED_DIGITS = re.compile(r"[0-9]+(?:[.,][0-9]+)+")
_ENDS_IN_COMMA_DECIMALS = re.compile(r"[0-9.]+,[0-9]+")
_ENDS_IN_POINT_DECIMALS = re.compile(r"[0-9,]+\.[0-9]+")
_LIST_OF_DECIMALS = re.compile(r"[0-9]+\.([0-9]{1,2}|[0-9]{4,}),.*")
_LONE_GROUP = re.compile(rf"(?<![0-9,]){_ONE_GROUP}(?![0-9.,])")
_MULTIPLIERS = {
    "thousand": 1e3,
    "million": 1e6,
    "billion": 1e9,
    "lakh": 1e5,
    "crore": 1e7,
    "百万": 1e6,
    "千万": 1e7,
    "千": 1e3,
    "万": 1e4,
    "億": 1e8,
}
_MULTIPLIER = re.compile(rf"({'|'.join(_MULTIPLIERS)})s?(?: of)?(?!(?<=[a-z])[a-z]| ?[0-9])", re.IGNORECASE)
_MYRIADS_AND_REST = re.compile(r"(?<![.0-9])([0-9]+)万([0-9]{3,4})(?![0-9])")
_X_AS_TIMES = re.compile(r"(?<=[0-9)]) ?[xX] ?(?=[0-9(.])")
_SPACED_EXPONENT = re.compile(r"(?<=[0-9]) ?([eE]) ?(?=[-+]?[0-9])")
_LOST_EXPONENT = re.compile(r"\* ?10(?: ?- ?[0-9]|[1-9](?![0-9.])|1[0-9](?![0-9.]))")
_MIXED_FRACTION = re.compile(r"([-+]?)([0-9]+)[ -]([0-9]+/[0-9]+)(?![0-9.])")
_RANGE = re.compile(rf"-?{NUMBER_PATTERN} ?- ?-?{NUMBER_PATTERN}(\*10\^.*)?")
_NUMBER_IN_BRACKETS = re.compile(r"[0-9)] ?\([0-9. ]*\)")


def marks_used(texts: Iterable[str]) -> DecimalMark:
    """The decimal marks that these texts show beyond doubt."""
    seen = 0
    for text in texts:
        for run in _SEPARATED_DIGITS.findall(text):
            if re.fullmatch(_ONE_GROUP, run):
                continue
            if _ENDS_IN_COMMA_DECIMALS.fullmatch(run) and not _LIST_OF_DECIMALS.fullmatch(run):
                seen |= DecimalMark.COMMA
            elif _ENDS_IN_POINT_DECIMALS.fullmatch(run):
                seen |= DecimalMark.POINT
    return DecimalMark(seen)


def _without_separators(run: str, mark: DecimalMark) -> str:
    if re.fullmatch(_ONE_GROUP, run):
        if "," in run:
            return run.replace(",", "." if mark & DecimalMark.COMMA else "")
        if mark is DecimalMark.COMMA:
            raise Unreadable("answer.ambiguous_point", number=run)
    for group, point in ((",", "."), (".", ","), (" ", ".,"), ("'", ".,")):
        whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:{re.escape(group)}[0-9]{{3}})+"
        parts = re.fullmatch(rf"({whole})(?:[{point}]((?:[0-9]{{3}} )*[0-9]+))?", run)
        if parts:
            return parts[1].replace(group, "") + (f".{parts[2].replace(' ', '')}" if parts[2] else "")
    raise Unreadable("answer.several_values")


def split_number(text: str, mark: DecimalMark) -> tuple[Written, str]:
    """The number that `text` starts with, and the rest."""
    grouped = mark is DecimalMark.UNKNOWN and "," in text and bool(_LONE_GROUP.search(text))
    text = _DIGIT_RUN.sub(lambda run: _without_separators(run[0], mark), text)
    text = _MYRIADS_AND_REST.sub(lambda parts: parts[1] + parts[2].zfill(4), text)
    text = _X_AS_TIMES.sub("*", text)
    text = _SPACED_EXPONENT.sub(r"\1", text)
    if mixed := _MIXED_FRACTION.match(text):
        text = f"{mixed[1]}({mixed[2]}+{mixed[3]}){text[mixed.end() :]}"
    if _LOST_EXPONENT.search(text):
        raise Unreadable("answer.lost_exponent")
    tokens, ends = [], [0]
    while token := _ARITHMETIC.match(text, ends[-1]):
        tokens.append(token[1].lower())
        ends.append(token.end())
    # What trails the number belongs to the unit: "200 /min", "200 1/min", "8 (mm)".
    if tokens[-2:] == ["1", "/"] and len(tokens) > 2 and tokens[-3] not in "+-*/^(":
        del tokens[-2:]
    while tokens and tokens[-1] in "(/*":
        tokens.pop()
    if not tokens:
        raise Unreadable("answer.no_number")
    end = ends[len(tokens)]
    written, rest = _evaluate(text[:end], tokens, grouped), text[end:].strip()
    if multiplier := _MULTIPLIER.match(rest):
        number = without_noise(written.number * _MULTIPLIERS[multiplier[1].lower()])
        return written._replace(number=number), rest[multiplier.end() :].strip()
    return written, rest


def _evaluate(text: str, tokens: list[str], doubtful: bool) -> Written:
    if (literal := _SCIENTIFIC.fullmatch(text)) and text.count("(") == text.count(")"):
        sign, mantissa, exponent = literal[1], literal[2], literal[3] or literal[4] or "0"
        number = float(f"{sign}{mantissa}e{exponent}")
        digits = len(mantissa.replace(".", "").lstrip("0"))
        if digits and not 1e-100 < abs(number) < 1e100:
            raise Unreadable("answer.out_of_range")
        return Written(number, min(digits, EXACT_DIGITS), doubtful)
    if _RANGE.fullmatch(text) or _NUMBER_IN_BRACKETS.search(text):
        raise Unreadable("answer.several_values")
    try:
        loose, tight = (
            Formula(parse_tokens(tokens, style, ("sqrt", "cbrt")))({})
            for style in (Juxtaposition.LOOSE, Juxtaposition.TIGHT)
        )
    except FormulaError:
        raise Unreadable("answer.several_values") from None
    if math.isnan(loose) or (loose and not 1e-100 < abs(loose) < 1e100):
        raise Unreadable("answer.out_of_range")
    if loose != tight:
        raise Unreadable("answer.needs_brackets")
    return Written(loose, EXACT_DIGITS, doubtful=True)
