"""Finds the word or arrow that gives an answer's sense: `80 kN (C)`, `圧縮 80 kN`, `52 kN ↑`, `57° CCW`."""

import re
from typing import Literal, NamedTuple

from grader.common.language import Unreadable
from grader.common.units.unit import FORCE, LENGTH, NUMBER, STRESS, Unit

Direction = Literal["tension", "compression", "up", "down", "left", "right", "ccw", "cw"]
_PAIRS = (
    ("tension", "compression"),
    ("up", "down"),
    ("left", "right"),
    ("ccw", "cw"),
    ("sagging", "hogging"),
    ("in", "out"),
)
OPPOSITE = {one: other for pair in _PAIRS for one, other in (pair, pair[::-1])}


def _side(word: str, kanji: str, arrows: str) -> str:
    """Not the "left" of "from the left end", nor an arrow between two values."""
    return (
        rf"\b{word}wards?\b|\b(?:to|towards?) the {word}\b(?! of| end| supp)|(?<=\(){word}(?=\))|^{word}(?=:? [-+0-9])"
        rf"|(?<!from )(?<!the )(?<!at )(?<!on )(?<!all )(?<=[ ,]){word}$"
        rf"|{kanji}(?:向き|方向|へ)|(?<=\(){kanji}(?=\))|[{arrows}](?=\)|$)"
    )


def _vertical(word: str, kanji: str, arrows: str) -> str:
    """Not the "up" of "rounded up", nor the 上 of 以上."""
    return (
        rf"\b{word}wards?\b|(?<!round )(?<!rounded )(?<!rounding )(?<!round-)(?<!size )\b{word}\b(?! to| from)"
        rf"|{kanji}(?:向き|方向|方|へ)|(?<=\(){kanji}(?=\))|[{arrows}]"
    )


_WORDS = {
    "tension": r"\b(?:in )?(?:tensi(?:on|le)|tens?\.|tens\b|elongation|extension|"
    r"(?:longer|stretch(?:es|ed)?|pull|tie)\b(?! than| rod| bar))|引っ?張り?|伸び[るた]?",
    "compression": r"\b(?:in )?(?:compressi(?:on|ve)|compr?\b\.?|shortening|contraction|decrease|"
    r"(?:shorter|shortens|push|strut)\b(?! than| rod))|圧縮|縮[みむ]|減少",
    "ccw": r"\b(?:(?:counter|anti)[- ]?clockwise|ccw|acw)\b|反時計(?:回り|周り|まわり|方向)|左[回周]り|[↺⟲↶]",
    "cw": r"\b(?:clockwise|cw)\b|時計(?:回り|周り|まわり|方向)|右[回周]り|[↻⟳↷]",
    "up": _vertical("up", "上", "↑⬆⇧⇑") + r"|上がる|\brises\b",
    "down": _vertical("down", "下", "↓⬇⇩⇓") + r"|下がる|\b(?:sinks|drops)\b",
    "left": _side("left", "左", "←⬅⇦") + "|^[←⬅⇦]",
    "right": _side("right", "右", "→➡⇨"),
    "sagging": r"\bsagging\b",
    "hogging": r"\bhogging\b",
    "in": r"\binwards?\b|内向き",
    "out": r"\boutwards?\b|外向き",
}
UNCLEAR = "unclear"
"""A direction is given, and cannot be told: `reversed`, `south`, `not tension`."""
LEADING_ARROW = "arrow"
"""An arrow before the value says "therefore", unless the step is about left and right."""
_OTHER_DIRECTION = re.compile(
    r"\b(?:opposite|reversed?|(?:north|south|east|west)(?:wards?)?|(?:back|for)wards?|(?:below|above)(?=\)|$))\b|"
    r"[-+]? ?\b[xyz]?[- ]?dir(?:ection)?\b|(?<=\()[-+][xyz](?=\))|"
    r"(?:[xyz]軸?の?)?[正負]の?(?:方向|向き)|(?:逆|反対)(?:向き|方向|側)?(?!数)|[東西南北]向き",
    re.IGNORECASE,
)
_ONLY_NAMES_AN_AXIS = re.compile(r" ?[xyz]?[- ]?dir(?:ection)?", re.IGNORECASE)
_ARROW_BEFORE_VALUE = re.compile("(?:[^0-9]*= ?)?→")
_NEGATION = re.compile(r"\bnot?\b|\bnon-?|で[はも]?な[いく]", re.IGNORECASE)
_CONVENTION = re.compile(
    r"(?:\b(?:is|as|taken as) )?(?:\bpositive\b|\+ve\b|\+(?= ?\)))|[をが]?正(?:とする|として|と仮定)?(?![の解答])",
    re.IGNORECASE,
)
_WORD = re.compile("|".join(f"(?P<{name}>{words})" for name, words in _WORDS.items()), re.IGNORECASE)
_INITIAL = re.compile(r"\( ?([TC])\.? ?\)|(?<=[A-Za-z#2)]),? ([TC])\.?$")
_LEFT_OVER = re.compile(r"\([ ,、]*\)|^[ ,、:]+|[ ,、]+$|\ufe0f")


class Sense(NamedTuple):
    direction: str = ""
    is_convention: bool = False
    """The words say which direction the student counts as positive: `(tension positive)`."""


def _tidied(text: str) -> str:
    return " ".join(_LEFT_OVER.sub("", text).split())


def take_direction(text: str, expected: Unit) -> tuple[str, Sense]:
    """The text without its direction, and that direction if it gives one."""
    found = {str(word.lastgroup) for word in _WORD.finditer(text)}
    rest = _WORD.sub(" ", text)
    # After a torque, (T) is its name.
    if expected.dimension in (FORCE, STRESS, LENGTH, NUMBER) and (initial := _INITIAL.search(rest)):
        found.add("tension" if "T" in initial[0] else "compression")
        rest = _INITIAL.sub(" ", rest)
    if len(found) > 1:
        raise Unreadable("answer.two_directions")
    is_other = any(not _ONLY_NAMES_AN_AXIS.fullmatch(words) for words in _OTHER_DIRECTION.findall(rest))
    if is_other or (found and _NEGATION.search(rest)):
        return _tidied(_NEGATION.sub(" ", _OTHER_DIRECTION.sub(" ", rest))), Sense(UNCLEAR)
    if found:
        return _tidied(_CONVENTION.sub(" ", rest)), Sense(found.pop(), is_convention=bool(_CONVENTION.search(rest)))
    return text, Sense(LEADING_ARROW if _ARROW_BEFORE_VALUE.match(text) else "")
