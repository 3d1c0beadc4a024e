"""Reads times as forms and course systems write them. A time with a word or zone that is not known is not read."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Literal, NamedTuple

from grader.common.times.words import ZONE_HOURS, is_afternoon, is_weekday, month_named, plain_word

_WORD = r"[^\W\d][^\s\d,]*"
_DATES = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4}) ?[-/.年년] ?(?P<month>\d\d?) ?[-/.月월] ?(?P<day>\d\d?)(?: ?[日일]|\.(?= ))?",
        r"(?<!\d)(?P<first>\d\d?)[/-](?P<second>\d\d?)[/-](?P<third>\d{4}|\d\d)(?![\d:])",
        r"(?<!\d)(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d(?= ))",
        rf"(?<!\d)(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[ -](?:de )?(?P<name>{_WORD}?),?[ -](?:de )?(?P<year>\d{{4}})",
        rf"(?P<name>{_WORD}) (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{{4}})",
    )
]
_CLOCK = re.compile(
    r"(?<!\d)(?P<hour>\d\d?)(?:[-:_.h]|[時시] ?)?(?P<minute>\d\d)"
    r"(?:(?:[-:_.]|[分분] ?)(?P<second>\d\d)(?:\.\d+)?[秒초]?|[分분])?(?!\d)"
)
_OFFSET = re.compile(r"\(?(?:gmt|utc)? ?(?P<sign>[-+−])(?P<hours>\d\d?):?(?P<minutes>\d\d)?\)?$")
_LAST_WORD = re.compile(r"\(?\b(?P<name>[a-z]{1,5})\)?$|(?<=\d)(?P<zulu>z)$")
_SERIAL = re.compile(r"[45]\d{4}\.\d+")
"""A spreadsheet's count of days, in a cell that has lost its format."""
_SERIAL_ZERO = datetime(1899, 12, 30)
_JOINING_WORDS = ("t", "at", "um", "à", "às", "klo", "kl", "uhr", "г")
_REIWA = re.compile(r"令和(\d\d?)年")
_REIWA_ZERO = 2018
_BUDDHIST_FROM, _BUDDHIST_ERA = 2500, 543
_FROM_A_DATE_CELL = re.compile(r"^(\d{4})-(\d\d)-(\d\d)(?= )")
_SAME_REGION_HOURS = 3
_DAYS_NEAR_A_DEADLINE = 200

Order = Literal["month first", "day first", "year first"]


class Times(NamedTuple):
    times: list[datetime | None]
    other_way: list[datetime | None]
    """With day and month the other way round, if the column does not tell which is meant. Otherwise empty."""


def _hours_of(name: str, usual: float | None) -> float | None:
    """CST is America's or China's. The course's own zone tells which."""
    listed = ZONE_HOURS[name]
    near = [
        hours
        for hours in listed
        if len(listed) == 1 or (usual is not None and abs(hours - usual) <= _SAME_REGION_HOURS)
    ]
    return usual if usual in near else near[0] if len(near) == 1 else None


def _split_zone(text: str, deadline: datetime | None) -> tuple[str, tzinfo | None]:
    """What follows the clock, without any zone that is certain, and that zone."""
    if offset := _OFFSET.search(text):
        size = timedelta(hours=int(offset["hours"]), minutes=int(offset["minutes"] or 0))
        return text[: offset.start()], timezone(size if offset["sign"] == "+" else -size)
    if not (last := _LAST_WORD.search(text)) or (name := last["name"] or last["zulu"]) not in ZONE_HOURS:
        return text, None
    usual = (deadline.utcoffset() or timedelta()) / timedelta(hours=1) if deadline else None
    if (hours := _hours_of(name, usual)) is not None:
        return text[: last.start()], timezone(timedelta(hours=hours))
    # With no deadline, times serve only to order attempts, and the offset does not matter.
    return (text if deadline else text[: last.start()]), None


def _hour(hour: int, before_date: str, beside_clock: list[str]) -> int:
    """Raises `ValueError` for a word that is not known."""
    if (lead := plain_word(before_date)) and not is_weekday(lead):
        raise ValueError(lead)
    words = [word for word in map(plain_word, beside_clock) if word and word not in _JOINING_WORDS]
    if not words or (afternoon := is_afternoon("".join(words))) is None:
        marks = [is_afternoon(word) for word in words if not is_weekday(word)]
        if not marks:
            return hour
        if len(marks) > 1 or (afternoon := marks[0]) is None:
            raise ValueError(words)
    if hour > 12 and not afternoon:
        raise ValueError(hour)
    return hour % 12 + 12 * afternoon


def _day(date: re.Match[str], order: Order) -> tuple[int, int, int]:
    parts = date.groupdict()
    if "first" in parts:
        first, second, third = (int(parts[name]) for name in ("first", "second", "third"))
        orders = {
            "month first": (third, first, second),
            "day first": (third, second, first),
            "year first": (first, second, third),
        }
        year, month, day = orders[order]
    else:
        year, day = int(parts["year"]), int(parts["day"])
        month = (month_named(plain_word(parts["name"])) or 0) if "name" in parts else int(parts["month"])
    if year > _BUDDHIST_FROM:
        year -= _BUDDHIST_ERA
    return year + 2000 * (year < 100), month, day


def _read(text: str, order: Order, deadline: datetime | None) -> datetime | None:
    text = " ".join(unicodedata.normalize("NFKC", text[:100]).casefold().split())
    text = _REIWA.sub(lambda era: f"{_REIWA_ZERO + int(era[1])}年", text)
    if _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(seconds=round(float(text) * 86_400))
    date = next(filter(None, (pattern.search(text) for pattern in _DATES)), None)
    if not date:
        return None
    lead, rest = text[: date.start()], text[date.end() :]
    if _CLOCK.search(lead):  # 21:04:33 12/05/2026
        lead, rest = "", f"{lead} {rest}".strip()
    if not (clock := _CLOCK.search(rest)):
        return None
    try:
        after, zone = _split_zone(rest[clock.end() :], deadline)
        hour = _hour(int(clock["hour"]), lead, f"{rest[: clock.start()]} {after}".replace(")", ") ").split())
        return datetime(*_day(date, order), hour, int(clock["minute"]), int(clock["second"] or 0), tzinfo=zone)
    except ValueError:
        return None


def _days_from(deadline: datetime, times: list[datetime | None]) -> int:
    return sum(abs(time.date() - deadline.date()).days for time in times if time)


def read_times(texts: Sequence[str], deadline: datetime | None = None) -> Times:
    """One column, whose dates all have day and month in one order. `deadline` is in the course's own zone."""
    orders: list[Order] = ["month first"]
    if any(_DATES[1].search(text) for text in texts):
        orders += ["day first", "year first"]
    columns = [[_read(text, order, deadline) if text else None for text in texts] for order in orders]
    if len(columns) > 1 and not (deadline and _days_from(deadline, columns[2]) < _DAYS_NEAR_A_DEADLINE * len(texts)):
        columns.pop()  # 26/12/10 is a Japanese date only if that is near the deadline
    if len(columns) > 1 and any(map(_FROM_A_DATE_CELL.match, texts)):
        # A spreadsheet of the other order makes dates of what it can, the wrong way round, and leaves the rest.
        swapped = [_FROM_A_DATE_CELL.sub(r"\1-\3-\2", text) for text in texts]
        columns += [[_read(text, order, deadline) for text in swapped] for order in orders[:2]]
    by_text = list(zip(*columns, strict=True))
    whole = [
        column for column in columns if all(time or not any(each) for time, each in zip(column, by_text, strict=True))
    ]
    if not whole:  # the column has both orders, so only a date that tells its own is certain
        possible = [set(filter(None, each)) for each in by_text]
        return Times([each.pop() if len(each) == 1 else None for each in possible], [])
    if deadline:
        whole.sort(key=lambda column: _days_from(deadline, column))
    return Times(whole[0], next((column for column in whole if column != whole[0]), []))
