"""Reads dates and times as forms and course systems write them."""

import re
import unicodedata
from contextlib import suppress
from datetime import datetime, timedelta, timezone

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DATES = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4}) ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?(?P<day>\d\d?)",
        r"(?P<first>\d\d?)[/-](?P<second>\d\d?)[/-](?P<year>\d{4}|\d\d)\b",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
        rf"(?P<day>\d\d?) {_MONTH},? (?P<year>\d{{4}})",
        rf"{_MONTH} (?P<day>\d\d?),? (?P<year>\d{{4}})",
    )
]
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "jst": 9, "kst": 9, "cet": 1, "cest": 2} | {
    f"{letter}{kind}t": hours + (kind == "d")
    for letter, hours in zip("ecmp", range(-5, -9, -1), strict=True)
    for kind in "sd"
}
_CLOCK = re.compile(r"(\d\d?)[-:_時]?(\d\d)(?:[-:_分](\d\d)(?:\.\d+)?)?(?!\d)")
_OFFSET = re.compile(r"([-+])(\d\d?):?(\d\d)?\s*$")
_HALF_OF_DAY = re.compile(r"\b([ap])\.?m\b|午([前後])")
_ZONE_NAME = re.compile(r"\b(?![ap]m\b)([a-z]{2,4}|z)\s*$")


def read_time(text: str, day_first: bool = False) -> datetime | None:
    """None unless `text` holds a date and a time of day. `day_first` settles only what could be either."""
    text = unicodedata.normalize("NFKC", text[:100]).lower()
    date = next(filter(None, (pattern.search(text) for pattern in _DATES)), None)
    clock = date and _CLOCK.search(text, date.end())
    if not date or not clock:
        return None
    parts = date.groupdict()
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        day, month = (first, second) if first > 12 or (day_first and second <= 12) else (second, first)
    else:
        day, month = (
            int(parts["day"]),
            int(parts["month"]) if parts["month"].isdigit() else _MONTHS.index(parts["month"]) + 1,
        )
    hour, rest = int(clock[1]), text[clock.end() :]
    if half := _HALF_OF_DAY.search(text[date.end() : clock.start()] + " " + rest):
        hour = hour % 12 + (12 if half[1] == "p" or half[2] == "後" else 0)
    with suppress(ValueError):
        zone = None
        if offset := _OFFSET.search(rest):
            zone = timezone(timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)) * int(f"{offset[1]}1"))
        elif named := _ZONE_NAME.search(rest):
            if named[1] not in _ZONE_HOURS:
                return None
            zone = timezone(timedelta(hours=_ZONE_HOURS[named[1]]))
        year = int(parts["year"])
        return datetime(year + 2000 * (year < 100), month, day, hour, int(clock[2]), int(clock[3] or 0), tzinfo=zone)
    return None


def shows_day_first(texts: list[str]) -> bool | None:
    """Whether a column of dates is day/month, if any of them tells."""
    pairs = [(int(found["first"]), int(found["second"])) for text in texts if (found := _DATES[1].match(text))]
    if any(first > 12 for first, _ in pairs):
        return True
    return False if any(second > 12 for _, second in pairs) or not pairs else None
