"""The second reader for xlsx: openpyxl sees errors and number formats, and formualizer calculates formulas."""

import io
import warnings
from collections.abc import Iterator
from functools import cache, partial
from typing import Any
from zipfile import ZipFile

import openpyxl

from grader.common.storage.limits import UNPACKED_WORKBOOK_BYTES
from grader.reading.cells.grid import Sheet, UncalculatedCell, cell_of, check_count
from grader.reading.cells.number_formats import formatted
from grader.reading.files.archives import read_entry

_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}


def _transitional(data: bytes, archive: ZipFile) -> bytes:
    """openpyxl finds no sheets in a strict file, which differs in its namespaces."""
    books = [entry for entry in archive.infolist() if entry.filename.endswith("workbook.xml")]
    if not any(b"purl.oclc.org/ooxml" in read_entry(archive, entry) for entry in books):
        return data
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as converted:
        for entry in archive.infolist():
            part = read_entry(archive, entry, UNPACKED_WORKBOOK_BYTES)
            for strict, usual in _STRICT.items():
                part = part.replace(strict, usual)
            converted.writestr(entry.filename, part)
    return buffer.getvalue()


def _filled(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # the stored size may be false, or vast
    for row in sheet.iter_rows():
        yield from (cell for cell in row if cell.value is not None)


def _engine(data: bytes) -> Any:
    import formualizer

    return formualizer.Workbook.from_bytes(data)


def _cell(value: object, code: str | None) -> str:
    return (
        formatted(value, code or "")
        if isinstance(value, int | float) and not isinstance(value, bool)
        else cell_of(value)
    )


def read_in_full(data: bytes, archive: ZipFile, only: tuple[str, ...]) -> list[Sheet]:
    data = _transitional(data, archive)
    engine, sheets, count = cache(partial(_engine, data)), [], 0
    with warnings.catch_warnings(action="ignore"):
        stored, typed = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
            for values in (True, False)
        )
        for with_values, with_formulas in zip(stored.worksheets, typed.worksheets, strict=True):
            if only and not with_values.title.startswith(only):
                continue
            sheet = Sheet(with_values.title, {}, with_values.sheet_state != "visible" and not only)
            sheets.append(sheet)
            if sheet.hidden:
                continue
            results = {(cell.row, cell.column): cell.value for cell in _filled(with_values)}
            check_count(count := count + len(results))
            for cell in _filled(with_formulas):
                value = results.get((cell.row, cell.column))
                if cell.data_type == "f" and value in (None, 0):
                    try:
                        value = engine().evaluate_cell(sheet.name, cell.row, cell.column)
                    except Exception:
                        value = None
                    if value is None or isinstance(value, dict | list):
                        sheet.rows.setdefault(cell.row - 1, {})[cell.column - 1] = UncalculatedCell(
                            getattr(cell.value, "text", cell.value)
                        )
                        continue
                if text := _cell(value, cell.number_format):
                    sheet.rows.setdefault(cell.row - 1, {})[cell.column - 1] = text
    return sheets
