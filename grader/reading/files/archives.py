"""Lists the files in a zip. Nothing is unpacked to the disk, so an entry's name cannot do harm."""

import io
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from grader.common.language import Unreadable
from grader.common.storage import limits
from grader.reading.files.source import Source, check_size, decoded_name, is_litter, refused

ZIP_ERRORS = (BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError)
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
_NESTED_ENTRIES = 20_000


def read_entry(archive: ZipFile, entry: ZipInfo, limit: int = limits.FILE_BYTES) -> bytes:
    check_size(entry.file_size, limit)
    if entry.flag_bits & _ENCRYPTED:
        raise Unreadable("file.zip_password")
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # the other methods unpack without a bound
        raise Unreadable("file.other_archive")
    try:
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except ZIP_ERRORS as error:
        raise Unreadable("file.damaged", error=str(error)[:80]) from None


def _entry_name(entry: ZipInfo) -> str:
    name = entry.orig_filename
    if not entry.flag_bits & _UTF8_NAME:
        name = decoded_name(name.encode("cp437"), "cp437")
    # Only now: the second byte of 表 in cp932 is a backslash.
    return unicodedata.normalize("NFC", name).replace("\\", "/").replace("\x00", "")


@dataclass
class _Allowance:
    """What is left to unpack, shared by a zip and those inside it."""

    bytes: int
    entries: int

    def spend(self, entries: list[ZipInfo]) -> None:
        # An entry that is too large by itself is refused by itself, unread.
        sizes = (entry.file_size for entry in entries if entry.file_size <= _limit_for(entry.orig_filename))
        size = sum(sizes)
        if size > self.bytes:
            raise Unreadable("file.unpacks_too_large", limit=self.bytes // limits.MEGABYTE)
        if len(entries) > self.entries:
            raise Unreadable("file.too_many_entries", limit=self.entries)
        self.bytes -= size
        self.entries -= len(entries)


def is_zip_name(name: str) -> bool:
    return name.lower().endswith(".zip")


def _limit_for(name: str) -> int:
    return limits.NESTED_ZIP_BYTES if is_zip_name(name) else limits.FILE_BYTES


@lru_cache(maxsize=limits.ZIP_DEPTH)
def _nested(load: Callable[[], bytes]) -> ZipFile:
    return ZipFile(io.BytesIO(load()))


def _load(opener: Callable[[], ZipFile], entry: ZipInfo) -> bytes:
    return read_entry(opener(), entry, _limit_for(entry.orig_filename))


def entries(whole: Source, opener: Callable[[], ZipFile] | None = None) -> Iterator[Source]:
    """The files in the zip `whole`. Without `opener` it is a student's own, and is held to their limits."""
    allowance = _Allowance(limits.UNPACKED_ZIP_BYTES, limits.ZIP_ENTRIES)
    return _entries(whole, opener, 1, allowance)


def _entries(whole: Source, opener: Callable[[], ZipFile] | None, depth: int, shared: _Allowance) -> Iterator[Source]:
    open_zip = opener or partial(_nested, whole.load)
    try:
        if depth > limits.ZIP_DEPTH:
            raise Unreadable("file.nested_too_deep", limit=limits.ZIP_DEPTH)
        listed = open_zip().infolist()
        if opener is None:
            _Allowance(limits.NESTED_ZIP_BYTES, _NESTED_ENTRIES).spend(listed)
        shared.spend(listed)
    except Unreadable as refusal:
        yield refused(whole.name, refusal)
        return
    except ZIP_ERRORS as error:
        yield refused(whole.name, Unreadable("file.damaged", error=str(error)[:80]))
        return
    named = [(_entry_name(entry), entry) for entry in listed]
    files = [
        (name, entry) for name, entry in named if not name.endswith("/") and not any(map(is_litter, name.split("/")))
    ]
    if any(name in ("[Content_Types].xml", "mimetype", "Index/Document.iwa") for name, _ in files):
        yield whole  # a workbook that was renamed
    elif not files:
        yield refused(whole.name, Unreadable("file.empty_zip"))
    else:
        for name, entry in files:
            source = Source(f"{whole.name}/{name}", entry.file_size, partial(_load, open_zip, entry))
            yield from _entries(source, None, depth + 1, shared) if is_zip_name(name) else (source,)
