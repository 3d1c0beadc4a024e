"""What the words in a time mean. English and Japanese are known outright; other languages are asked of Babel."""

import re
import unicodedata
from collections import defaultdict
from functools import cache
from itertools import product
from typing import NamedTuple

_LOCALES = "ar bg ca cs da de el es fi fr he hi hu id it ko ms nb nl pl pt ro ru sk sv th tr uk vi zh zh_Hant"
_ENGLISH_MONTHS = "january february march april may june july august september october november december"
_MONTHS = {word: number for number, name in enumerate(_ENGLISH_MONTHS.split(), 1) for word in (name, name[:3])} | {
    "sept": 9
}
_WEEKDAY = re.compile(r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|[月火水木金土日](?:曜日?)?")
_AFTERNOON = {"am": False, "pm": True, "午前": False, "午後": True, "凌晨": False}
_CLDR_AFTERNOON = {
    "am": False,
    "morning1": False,
    "morning2": False,
    "pm": True,
    "afternoon1": True,
    "afternoon2": True,
    "evening1": True,
}
# An abbreviation may stand for several offsets, in hours.
_ZONES = {
    "z utc gmt wet": (0,), "west wat cet mez": (1,), "bst": (1, 6), "cest mesz eet sast cat": (2,),
    "eest msk eat trt idt": (3,),
    "gst": (4,), "pkt": (5,), "npt": (5.75,), "ist": (5.5, 2, 1), "ict wib": (7,), "hkt sgt myt pht awst wita": (8,),
    "jst kst wit": (9,), "acst": (9.5,), "acdt": (10.5,), "aest": (10,), "aedt": (11,), "nzst": (12,), "nzdt": (13,),
    "ndt": (-2.5,), "nst": (-3.5,), "brt art adt clst": (-3,), "ast": (-4, 3), "edt clt": (-4,),
    "est cot pet cdt": (-5,), "cst": (-6, 8), "mdt": (-6,), "mst pdt": (-7,), "pst": (-8, 8), "akdt": (-8,),
    "akst": (-9,), "hst": (-10,),
}  # fmt: skip
ZONE_HOURS: dict[str, tuple[float, ...]] = {name: hours for names, hours in _ZONES.items() for name in names.split()}


class _Vocabulary(NamedTuple):
    months: dict[str, set[int]]
    afternoon: dict[str, set[bool]]
    weekdays: set[str]


def plain_word(text: str) -> str:
    """`P. M.` as `pm`."""
    return "".join(letter for letter in unicodedata.normalize("NFKC", text).casefold() if letter not in " .,-()")


@cache
def _other_languages() -> _Vocabulary:
    from babel import Locale

    known = _Vocabulary(defaultdict(set), defaultdict(set), set())
    for locale in map(Locale.parse, _LOCALES.split()):
        for context, width in product(("format", "stand-alone"), ("wide", "abbreviated")):
            for number, name in locale.months[context][width].items():
                known.months[plain_word(name)].add(number)
            known.weekdays.update(map(plain_word, locale.days[context][width].values()))
            for period, name in locale.day_periods[context][width].items():
                if period in _CLDR_AFTERNOON:
                    known.afternoon[plain_word(name)].add(_CLDR_AFTERNOON[period])
    return known


def month_named(word: str) -> int | None:
    """None too for a word that is one month in one language and another in another."""
    if word in _MONTHS:
        return _MONTHS[word]
    numbers = _other_languages().months.get(word, set())
    return min(numbers) if len(numbers) == 1 else None


def is_afternoon(word: str) -> bool | None:
    """None for a word that is no mark of morning or afternoon."""
    if word in _AFTERNOON:
        return _AFTERNOON[word]
    meanings = _other_languages().afternoon.get(word, set())
    return min(meanings) if len(meanings) == 1 else None


def is_weekday(word: str) -> bool:
    return bool(_WEEKDAY.fullmatch(word)) or (word not in _AFTERNOON and word in _other_languages().weekdays)
