"""The second reader for xlsx, from its XML. It sees what calamine drops: errors, formats, and formulas with no result.

Tags are matched without their namespaces, which differ in a strict file. A loose stylesheet costs only its formats.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse
from zipfile import ZipFile

from grader.common.storage.limits import UNPACKED_WORKBOOK_BYTES
from grader.model.assignment.question import Address
from grader.reading.cells.calculation import Calculator
from grader.reading.cells.grid import Cells, DateCell, Sheet, UncalculatedCell, cell_of, check_count, column_number
from grader.reading.cells.number_formats import formatted, is_date_format
from grader.reading.files.archives import read_entry

_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%", **dict.fromkeys((*range(14, 23), 45, 47), "ymd"), 46: "[h]"}
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]+)")
_DAY_ZERO, _DAY_ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _text(string: Element) -> str:
    """Of a shared or inline string, without its furigana."""
    runs = [*string.findall("{*}t"), *string.findall("{*}r/{*}t")]
    return cell_of(_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), "".join(run.text or "" for run in runs)))


class _Package:
    def __init__(self, data: bytes, archive: ZipFile) -> None:
        self._archive = archive
        self._entries = {entry.filename.replace("\\", "/").lower(): entry for entry in archive.infolist()}
        self.calculator = Calculator(data)
        path = next(name for name in self._entries if name.endswith("workbook.xml"))
        self.workbook = fromstring(self.part(path))
        folder, name = posixpath.split(path)
        links = fromstring(self.part(posixpath.join(folder, "_rels", f"{name}.rels")))
        self.links = {
            link.get("Id"): (link.get("Type", "").rpartition("/")[2], posixpath.join(folder, link.get("Target", "")))
            for link in links
        }
        parts = {"sharedStrings": f"{folder}/sharedStrings.xml", "styles": f"{folder}/styles.xml"} | dict(
            self.links.values()
        )
        strings = self.part(parts["sharedStrings"])
        self.strings = [_text(item) for item in fromstring(strings).iterfind("{*}si")] if strings else []
        self.formats = _format_codes(self.part(parts["styles"]))
        settings = self.workbook.find("{*}workbookPr")
        counts_from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        self.day_zero = _DAY_ZERO_1904 if counts_from_1904 else _DAY_ZERO

    def part(self, path: str) -> bytes:
        entry = self._entries.get(posixpath.normpath(path).lstrip("/").lower())
        return read_entry(self._archive, entry, UNPACKED_WORKBOOK_BYTES) if entry else b""


def _format_codes(styles: bytes) -> dict[str, str]:
    """By the number of a cell's style."""
    try:
        root = fromstring(styles)
    except ParseError:
        return {}
    codes = {str(number): code for number, code in _BUILT_IN_FORMATS.items()}
    codes |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
    return {
        str(at): codes.get(style.get("numFmtId", ""), "") for at, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    }


def _number(value: float, code: str, day_zero: datetime) -> str:
    if not is_date_format(code) or not 0 <= value < 2e6:
        return formatted(value, code)
    span = timedelta(milliseconds=round(value * 86_400_000))
    if code.startswith("[h"):
        return cell_of(span)
    # Excel counts a 29 February 1900.
    moment = day_zero + span + timedelta(days=1 <= value < 60 and day_zero is _DAY_ZERO)
    return cell_of(moment.time() if value < 1 else moment if value % 1 else moment.date())


def _stored(cell: Element, package: _Package) -> object:
    kind, value = cell.get("t", "n"), cell.findtext("{*}v")
    if (inline := cell.find("{*}is")) is not None:
        return _text(inline)
    if not value:
        return "" if kind == "str" and value is not None else None
    if kind == "s":
        return package.strings[int(value)]
    if kind == "b":
        return value in ("1", "true")
    if kind == "d":
        return DateCell(value.replace("T", " ").rstrip("Z"))
    try:
        return float(value) if kind == "n" else _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), value)
    except ValueError:
        return value


def _cell(cell: Element, place: Address, package: _Package) -> str:
    value, formula = _stored(cell, package), cell.find("{*}f")
    # Programs that cannot calculate store nothing after a formula, or a zero.
    if formula is not None and value in (None, 0) and (value := package.calculator.value_at(place)) is None:
        return UncalculatedCell(f"={formula.text or '…'}")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, package.formats.get(cell.get("s", "0"), ""), package.day_zero)
    return value if isinstance(value, DateCell) else cell_of(value)


def _rows(xml: bytes, name: str, package: _Package) -> Iterator[tuple[int, Cells]]:
    row = -1
    for _, element in iterparse(io.BytesIO(xml)):
        if _tag(element) != "row":
            continue
        row, column, cells = int(element.get("r", row + 2)) - 1, -1, {}
        for cell in element.iterfind("{*}c"):
            reference = _REFERENCE.fullmatch(cell.get("r", ""))
            row, column = (int(reference[2]) - 1, column_number(reference[1])) if reference else (row, column + 1)
            if len(cell) and (text := _cell(cell, Address(name, row, column), package)):
                cells[column] = text
        element.clear()
        if cells:
            yield row, dict(sorted(cells.items()))


def read_in_full(data: bytes, archive: ZipFile, only: tuple[str, ...]) -> list[Sheet]:
    package, sheets, count = _Package(data, archive), [], 0
    for listed in package.workbook.iterfind("{*}sheets/{*}sheet"):
        name = listed.get("name", "")
        kind, path = package.links[next(value for key, value in listed.items() if key.endswith("}id"))]
        if kind != "worksheet" or (only and not name.startswith(only)):
            continue
        hidden, rows = listed.get("state", "visible") != "visible" and not only, {}
        for row, cells in () if hidden else _rows(package.part(path), name, package):
            rows[row] = cells
            check_count(count := count + len(cells))
        sheets.append(Sheet(name, dict(sorted(rows.items())), hidden))
    return sheets
