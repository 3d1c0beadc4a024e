"""What a file's path says about who handed it in, and when."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from grader.files.times import read_time
from grader.results.model import Account


class Origin(NamedTuple):
    account: Account | None = None
    ids: tuple[str, ...] = ()
    """Student ids that the path holds, the likeliest first."""
    official: bool = False
    """The course system, not the student, put them there."""
    time: datetime | None = None
    attempt: int = 0
    late: bool = False


_CANVAS = re.compile(
    r"(?!(?:report|hw|kadai|課題|レポート)\d*_)"  # a student's own name for a file can look the same
    r"(?:([^A-Z ]+?)(_LATE|_late)?_([1-9]\d*)|(LATE_)?anon_([A-Za-z0-9]{5}))_(?:[1-9]\d*_(.+)|(?:text|link)\.html)"
)
_MOODLE = re.compile(r"(.*)_(\d+)_assignsubmission_[a-z]+_?(.*)")
_BLACKBOARD = re.compile(r".+_([^_]+)_attempt_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)")
_BRIGHTSPACE = re.compile(r"(\d+)-\d+ - (.+?) ?- ([^-]*\b20\d\d\b[^-]*?|20\d\d-\d\d-\d\d[^-]*?)(?: - (.+))?")
_MANABA = re.compile(r"([A-Za-z0-9_.-]+)@([A-Za-z0-9_-]+)(?:@(.+))?")
_VERSION = re.compile(r"(?:バージョン|Version) ?(\d{1,4})")
_NOT_AN_ID = re.compile(
    r"(?:report|hw|homework|kadai|assignment|problem|sheet|book|answers?|img|ver|v|no|week)\d+|20[2-4]\d(?:[01]\d[0-3]\d)?",
    re.I,
)


def ids_in(text: str) -> tuple[str, ...]:
    """The parts of a name that look like a student id."""
    text = re.sub(r"\.[A-Za-z]\w{1,6}$|20\d\d-\d\d-\d\d", "", unicodedata.normalize("NFKC", text))
    words = re.findall(
        r"[A-Za-z0-9]+(?:-[0-9]+(?![A-Za-z0-9]))?" if re.fullmatch(r"\w{1,4}-\d{3,}", text) else r"[A-Za-z0-9]+", text
    )
    likely = [word for word in words if len(re.findall(r"\d", word)) >= 3]
    return tuple(word for word in likely if not _NOT_AN_ID.fullmatch(word) or (word == text and word.isdigit()))


def _canvas(found: re.Match[str]) -> Origin:
    account = Account("canvas", found[3] or found[5], found[1] or "")
    return Origin(account, ids_in(found[6] or ""), late=bool(found[2] or found[4]))


def _moodle(found: re.Match[str]) -> Origin:
    login, _, name = found[1].partition(" ")
    if name and login.isascii() and ids_in(login):  # some sites put the login before the name
        return Origin(Account("moodle", found[2], name), (login,))
    return Origin(Account("moodle", found[2], found[1]), ids_in(found[3]))


def _blackboard(found: re.Match[str]) -> Origin:
    account = Account("blackboard", found[1], prefix=found.string[: found.start(1)])
    return Origin(account, ids_in(found[3] or "") or ids_in(found[1]), time=read_time(found[2]))


def _brightspace(found: re.Match[str]) -> Origin:
    ids = ids_in(found[2])
    name = " ".join(word for word in found[2].split() if word not in (*ids, "-"))
    return Origin(Account("brightspace", found[1], name), ids or ids_in(found[4] or ""), time=read_time(found[3]))


def _manaba(found: re.Match[str]) -> Origin:
    # Sites differ in whether the student number or the login comes first.
    ids = sorted((found[1], found[2]), key=lambda each: -sum(map(str.isdigit, each)))
    return Origin(Account("manaba", f"{found[1]}@{found[2]}"), tuple(ids), official=True)


_SYSTEMS: list[tuple[re.Pattern[str], Callable[[re.Match[str]], Origin]]] = [
    (_MOODLE, _moodle),
    (_BLACKBOARD, _blackboard),
    (_BRIGHTSPACE, _brightspace),
    (_MANABA, _manaba),
]


def origin_of(parts: Sequence[str], outer_folder: str = "") -> Origin:
    """`parts` is the path below what the instructor named; `outer_folder` counts only if a course system made it."""
    own_ids = tuple(dict.fromkeys(each for part in reversed(parts) for each in ids_in(part)))
    for part in (outer_folder, *parts):
        is_file = part is parts[-1] or part.lower().endswith(".zip")
        for pattern, reader in (*_SYSTEMS, (_CANVAS, _canvas)) if is_file else _SYSTEMS:
            if found := pattern.fullmatch(part):
                origin = reader(found)
                return origin if origin.ids or part is parts[-1] else origin._replace(ids=ids_in(parts[-1]))
    if len(parts) > 3 and (version := _VERSION.fullmatch(parts[-2])):
        return Origin(Account("teams", parts[-4], parts[-4]), own_ids, attempt=int(version[1]))
    return Origin(ids=own_ids)


def without_common_ids(origins: list[Origin]) -> list[Origin]:
    """What most names in a class share, such as ME201, is the course's and no student's."""
    counts = Counter(each for origin in origins for each in origin.ids)
    common = {each for each, count in counts.items() if count > max(1, len(origins) / 2)}

    holders = Counter(
        each for each, _ in {(each, origin.account) for origin in origins if origin.account for each in origin.ids}
    )
    of_several_accounts = {each for each, count in holders.items() if count > 1}

    def own(origin: Origin) -> tuple[str, ...]:
        if origin.account:
            return tuple(each for each in origin.ids if each not in of_several_accounts)
        # A few files that share their only id are one student's attempts.
        return tuple(each for each in origin.ids if each not in common) or (origin.ids if len(origins) < 5 else ())

    return [origin if origin.official else origin._replace(ids=own(origin)) for origin in origins]


def is_receipt(name: str) -> bool:
    """Blackboard's own note on an attempt."""
    return name.endswith(".txt") and bool((found := _BLACKBOARD.fullmatch(name)) and not found[3])
