"""Reads xlsx and xlsm. A glance at the XML tells whether the fast reader would lose anything."""

import html
import re
from contextlib import suppress
from functools import lru_cache
from zipfile import ZipFile

from python_calamine import CalamineError

from grader.common.storage.limits import UNPACKED_WORKBOOK_BYTES
from grader.reading.cells.dense import read_values
from grader.reading.cells.grid import Sheet, check_count
from grader.reading.cells.number_formats import adds_meaning
from grader.reading.files.archives import read_entry

_NOT_A_SHEET = re.compile(
    r"theme|sharedstrings|workbook|drawing|chart|calcchain|comments|styles|tables/|_rels|docprops|content_types", re.I
)
# Programs that cannot calculate store nothing after a formula, or a zero.
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NO_RESULT = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)(?!\s*<(?:\w+:)?v>(?!0?<))")
_FAR_CELL = re.compile(rb""" r=["'](?:[A-Z][A-Z]|[A-Z]\d{5})""")
_FORMAT_CODE = re.compile(rb"""formatCode=(?:"([^"]*)"|'([^']*)')""")
_BUILT_IN_PERCENT = re.compile(rb"""numFmtId=["'](?:9|10)["']""")


@lru_cache(maxsize=64)
def _formats_add_meaning(styles: bytes) -> bool:
    codes = _FORMAT_CODE.findall(styles)
    cell_styles = styles[styles.find(b"cellXfs") :]
    shows_percent = _BUILT_IN_PERCENT.search(cell_styles)
    return bool(shows_percent) or any(
        adds_meaning(html.unescape(b"".join(code).decode("utf-8", "replace"))) for code in codes
    )


def _is_sparse(xml: bytes) -> bool:
    """calamine fills the whole rectangle, which a stray cell at XFD1048576 makes vast."""
    if not _FAR_CELL.search(xml):
        return False
    filled = xml.count(b"v>") // 2 + xml.count(b"is>") // 2
    check_count(filled)
    columns = next(
        26**letters for letters in (3, 2, 1) if letters == 1 or re.search(rb""" r=["'][A-Z]{%d}""" % letters, xml)
    )
    rows = next((10**digits for digits in range(7, 2, -1) if re.search(rb""" r=["'][A-Z]*\d{%d}""" % digits, xml)), 100)
    return columns * rows > max(1_000_000, 300 * filled)


def _needs_second_reader(archive: ZipFile) -> bool:
    needed = False
    for entry in archive.infolist():
        name = entry.filename
        if name.endswith("styles.xml"):
            styles = read_entry(archive, entry)
            needed |= (_formats_add_meaning if len(styles) < 100_000 else _formats_add_meaning.__wrapped__)(styles)
        elif name.endswith(".xml") and ("worksheets/" in name or not _NOT_A_SHEET.search(name)):
            xml = read_entry(archive, entry, UNPACKED_WORKBOOK_BYTES)
            has_errors = b't="e"' in xml or b"t='e'" in xml
            needed |= _is_sparse(xml) or has_errors or bool(_FORMULA.search(xml) and _NO_RESULT.search(xml))
    return needed


def read_xlsx(data: bytes, archive: ZipFile, only: tuple[str, ...]) -> list[Sheet]:
    if not only and not _needs_second_reader(archive):
        with suppress(CalamineError):
            return read_values(data)
    from grader.reading.cells.xlsx_in_full import read_in_full

    return read_in_full(data, archive, only)
