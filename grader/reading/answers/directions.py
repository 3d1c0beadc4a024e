"""Finds the word or arrow that gives an answer's sense: `80 kN (C)`, `圧縮 80 kN`, `52 kN ↑`, `57° CCW`."""

import re
from typing import Literal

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
    "tension": r"\b(?:in )?(?:tensi(?:on|le)|tens?\.|tens\b|elongation|extension)|引っ?張り?|伸び",
    "compression": r"\b(?:in )?(?:compressi(?:on|ve)|compr?\b\.?|shortening|contraction)|圧縮|縮み",
    "ccw": r"\b(?:(?:counter|anti)[- ]?clockwise|ccw|acw)\b|反時計(?:回り|周り|まわり|方向)|左[回周]り|[↺⟲↶]",
    "cw": r"\b(?:clockwise|cw)\b|時計(?:回り|周り|まわり|方向)|右[回周]り|[↻⟳↷]",
    "up": _vertical("up", "上", "↑⬆⇧⇑"),
    "down": _vertical("down", "下", "↓⬇⇩⇓"),
    "left": _side("left", "左", "←⬅⇦") + "|^[←⬅⇦]",
    "right": _side("right", "右", "→➡⇨"),
    "sagging": r"\bsagging\b",
    "hogging": r"\bhogging\b",
    "in": r"\binwards?\b|内向き",
    "out": r"\boutwards?\b|外向き",
}
_WORD = re.compile("|".join(f"(?P<{name}>{words})" for name, words in _WORDS.items()), re.IGNORECASE)
_INITIAL = re.compile(r"\( ?([TC])\.? ?\)|(?<=[A-Za-z#2)]),? ([TC])\.?$")
_LEFT_OVER = re.compile(r"\([ ,、]*\)|^[ ,、:]+|[ ,、]+$|\ufe0f")


def take_direction(text: str, expected: Unit) -> tuple[str, str]:
    """The text without its direction, and that direction if it gives one."""
    found = {str(word.lastgroup) for word in _WORD.finditer(text)}
    rest = _WORD.sub(" ", text)
    # After a torque, (T) is its name.
    if expected.dimension in (FORCE, STRESS, LENGTH, NUMBER) and (initial := _INITIAL.search(rest)):
        found.add("tension" if "T" in initial[0] else "compression")
        rest = _INITIAL.sub(" ", rest)
    if not found:
        return text, ""
    if len(found) > 1:
        raise Unreadable("answer.two_directions")
    return " ".join(_LEFT_OVER.sub("", rest).split()), found.pop()
