"""One submitted file, wherever it lies."""

import os
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from grader.common.language import Unreadable
from grader.common.storage.limits import FILE_BYTES, MEGABYTE


class Place(NamedTuple):
    """Where a file lies, for what that may tell of who handed it in."""

    parts: tuple[str, ...] = ()
    """The path, from what the instructor named."""
    outer_folder: str = ""
    starts_with_named_file: bool = False


class Source(NamedTuple):
    name: str
    size: int
    load: Callable[[], bytes]
    """Raises `Unreadable` with the reason if the bytes cannot be had."""
    place: Place = Place()


def refused(name: str, refusal: Unreadable) -> Source:
    def load() -> bytes:
        raise refusal

    return Source(name, 0, load)


def check_size(size: int, limit: int = FILE_BYTES) -> None:
    if size > limit:
        raise Unreadable("file.too_large", limit=limit // MEGABYTE)


def decoded_name(raw: bytes, fallback: str) -> str:
    """A name that Japanese Windows or macOS stored without saying how."""
    for encoding in ("utf-8", "cp932"):
        with suppress(UnicodeDecodeError):
            return unicodedata.normalize("NFC", raw.decode(encoding))
    return raw.decode(fallback, "replace")


def disk_name(name: str) -> str:
    return name if name.isascii() else decoded_name(os.fsencode(name), "cp1252")


def is_litter(part: str) -> bool:
    """What operating systems and open spreadsheets leave beside a file."""
    return part.startswith(("._", "~$", ".~lock.")) or part.lower() in (
        "__macosx",
        ".ds_store",
        "thumbs.db",
        "desktop.ini",
        ".git",
        ".gitkeep",
    )
