"""What a file's path says about who handed it in, and when."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from grader.model.results.model import Account
from grader.reading.files.source import Source


class Origin(NamedTuple):
    account: Account | None = None
    ids: tuple[str, ...] = ()
    """Student ids that the path holds, the likeliest first."""
    official: bool = False
    """The course system, not the student, put them there."""
    time: str = ""
    """As it is written."""
    attempt: int = 0
    late: bool = False


class HandedFile(NamedTuple):
    source: Source
    origin: Origin = Origin()


_EXTENSION_OR_DATE = re.compile(r"\.[A-Za-z]\w{1,6}$|20\d\d-\d\d-\d\d")
_HYPHENATED_ID = re.compile(r"\w{1,4}-\d{3,}")
_WORD = re.compile(r"[A-Za-z0-9]+")
_WORD_WITH_NUMBER = re.compile(r"[A-Za-z0-9]+(?:-[0-9]+(?![A-Za-z0-9]))?")
_NOT_AN_ID = re.compile(
    r"(?:report|hw|homework|kadai|assignment|problem|sheet|book|answers?|img|ver|v|no|week)\d+|20[2-4]\d(?:[01]\d[0-3]\d)?",
    re.I,
)


def ids_in(text: str) -> tuple[str, ...]:
    """The parts of a name that look like a student id."""
    text = _EXTENSION_OR_DATE.sub("", unicodedata.normalize("NFKC", text))
    words = (_WORD_WITH_NUMBER if _HYPHENATED_ID.fullmatch(text) else _WORD).findall(text)
    likely = [word for word in words if sum(map(str.isdigit, word)) >= 3]
    return tuple(word for word in likely if not _NOT_AN_ID.fullmatch(word) or (word == text and word.isdigit()))


def ids_in_path(parts: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for part in reversed(parts) for each in ids_in(part)))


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
