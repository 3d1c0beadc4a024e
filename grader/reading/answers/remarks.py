"""Tells the value in an answer from what is said around it. No word that changes the meaning is dropped."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# Between two values, the one after these is the answer: `4.87 say 5 mm`, `x = 2.6 m のとき 67.6 kN·m`.
_CONCLUSION = re.compile(
    r"[→⇒∴]+|\b(?:say|so|therefore|hence|thus|use|take|adopt|choose|select|i\.e\.|"
    r"round(?:ed|ing)?(?: up| down| off)? to)(?![a-z])"
    r"|よって|したがって|従って|ゆえに|なので|だから|より|から|のとき|の時|の場合|において|にて|[あ当]たり|を?切り[上捨]げ?て|で(?!あ|す|な|はな)は?",
    re.IGNORECASE,
)
# The one before these is: `67.6 kN·m at x = 2.6 m`, `50.5 MPa < σa = 100 MPa`.
_QUALIFIER = re.compile(
    r"[<>≤≥≦≧@∵]|ただし|但し|\b(?:at|when|where|for|from|with|using|since|because|occurs|occurring|located|acting|vs|"
    r"(?:which is |is )?(?:less|greater|more|smaller|larger) than|below|above|under|exceeds|by|on|"
    r"in (?=the |member|bar|section|span|part|rod|segment))\b",
    re.IGNORECASE,
)
_OPENING_QUALIFIER = re.compile(r"(?i:at|when|where|for|from|with|using|by|@)\b.*?(?:,(?![0-9])|[;:、])")
_CHANGES_WHAT_FOLLOWS = re.compile(
    r"\b(?:not|no(?!\.| of)|never|isn't|except|than|under|over|below|above|between|half|twice|double|times|quarter|"
    r"third|root|square|sqrt|cube|sin|cos|tan|log|ln|exp|inverse|reciprocal|plus|or|per)\b|ルート|平方根|半分|逆数|の倍|ではな|でな",
    re.IGNORECASE,
)
_CHANGES_WHAT_PRECEDES = re.compile(
    r"\b(?:minus|negative|neg|squared|cubed|halved|doubled|twice|hundred|thousands?|millions?|billions?|dozen|pairs?|dB|"
    r"wrong|incorrect|mistake|half|plus|less$|more$)\b|マイナス|^負$|ではな|でな|じゃな|誤り|間違|半分|乗|未満|超|[百千万億割対]|ダース",
    re.IGNORECASE,
)
_MAY_CHANGE_IT = re.compile(r"radi[ui]|each|\bper\b|total|\bR\b|半径|あたり|当たり|ずつ|合計|片側", re.IGNORECASE)
_LIMIT = re.compile(
    r"(?P<least>\b(?:at least|not? (?:less|smaller) than|or (?:more|larger|greater)$)|以上)"
    r"|\b(?:at most|not? (?:more|greater|larger) than|or (?:less|smaller)$)|以下|以内"
    r"|^(?:[^\W\d]\w*)? ?(?:(?P<over>[≥≧>])|(?P<under>[≤≦<]))",
    re.IGNORECASE,
)
_MINUS = re.compile(r"(?:minus |negative |マイナス ?|負の ?)(?=[0-9.])", re.IGNORECASE)
_NUMBER_NAMES = "zero one two three four five six seven eight nine ten eleven twelve"
_SPELT = {word: number for number, word in enumerate(_NUMBER_NAMES.split())} | {"nil": 0, "ゼロ": 0, "零": 0}
_SPELT_NUMBER = re.compile(rf"(?:{'|'.join(_SPELT)})(?= |$)", re.IGNORECASE)
_LETTERS = r"(?:[^\W\d]|[ .,'、!-])"
# A Latin word needs a gap after it, since M12 is not twelve.
_LEADING_WORDS = re.compile(rf"[^\W\dπ]{_LETTERS}*?(?:[ 、]|(?<=[ぁ-鿿]))(?=[-+±φΦØø⌀∅]? ?\.?[0-9])")
_ONLY_WORDS = re.compile(rf"{_LETTERS}+")
_WORD_BREAK = re.compile(r"[ ,、]+|(?<=[^ぁ-鿿 ])(?=[ぁ-鿿])|(?<=[ァ-ヶー一-鿿])(?=[ぁ-ん])|(?<=[ァ-ヶー])(?=[一-鿿])")
_COUNTED_THING = re.compile(r"[a-z -]{3,}s(?: [a-z ]+)?|nos?\.?|pcs\.?|[ぁ-鿿]{1,4}", re.IGNORECASE)


class Clauses(NamedTuple):
    answer: str
    aside: str


def _outside_brackets(pattern: re.Pattern[str], text: str) -> list[re.Match[str]]:
    return [
        found
        for found in pattern.finditer(text)
        if text.count("(", 0, found.start()) <= text.count(")", 0, found.start())
    ]


def _clauses(answer: str, aside: str) -> Clauses:
    return Clauses(answer.strip(" ,;、"), aside.strip(" ,;、"))


def ways_to_divide(text: str) -> Iterator[Clauses]:
    """Each way in which the text may be an answer and an aside, the likeliest first."""
    conclusions = _outside_brackets(_CONCLUSION, text)
    for found in reversed(conclusions):
        if "than" not in text[: found.start()] and not _CHANGES_WHAT_FOLLOWS.fullmatch(text[: found.start()].strip()):
            yield _clauses(text[found.end() :], text[: found.start()])
    if opening := _OPENING_QUALIFIER.match(text):
        yield _clauses(text[opening.end() :], opening[0])
    for found in _outside_brackets(_QUALIFIER, text):
        yield _clauses(text[: found.start()], text[found.end() :])
    for found in conclusions:  # 50.5 MPa → OK
        if is_remark(text[found.end() :]):
            yield _clauses(text[: found.start()], "")


def is_remark(words: str) -> bool:
    """Whether these words after a value leave it as it is."""
    return bool(_ONLY_WORDS.fullmatch(words)) and not changes_what_precedes(words)


def changes_what_precedes(words: str) -> bool:
    return bool(_CHANGES_WHAT_PRECEDES.search(words))


def may_change_a_value(words: str) -> bool:
    return bool(_MAY_CHANGE_IT.search(words))


def take_limit(text: str) -> tuple[str, int]:
    """The text without "at least" (1) or "at most" (-1), and which of them it says."""
    found = _LIMIT.search(text)
    if found is None:
        return text, 0
    # In `d ≥ 60.01 → 63 mm` the limit is the working's, not the answer's.
    limit = 0 if _CONCLUSION.search(text, found.end()) else 1 if found["least"] or found["over"] else -1
    return (text if found["over"] or found["under"] else _LIMIT.sub(" ", text).strip()), limit


def is_counted_thing(words: str) -> bool:
    return bool(_COUNTED_THING.fullmatch(words))


def split_leading_words(text: str) -> tuple[str, str]:
    """`脚長 5 mm` as its words, and the value that they introduce."""
    if spelt := _SPELT_NUMBER.match(text):
        return "", f"{_SPELT[spelt[0].lower()]}{text[spelt.end() :]}"
    text = _MINUS.sub("-", text)
    words = _LEADING_WORDS.match(text)
    if words is None or _CHANGES_WHAT_FOLLOWS.search(words[0]) or words[0].startswith(("pi ", "cbrt")):
        return "", text
    return words[0].strip(), text[words.end() :]


def ways_to_end(text: str) -> Iterator[tuple[str, str]]:
    """Each way to read what follows a number as a unit and then a remark, the longest unit first."""
    for gap in reversed(list(_WORD_BREAK.finditer(text))):
        if gap.start() and is_remark(text[gap.end() :]):
            yield text[: gap.start()], text[gap.end() :]
