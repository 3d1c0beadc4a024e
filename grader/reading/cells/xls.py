"""Reads the old binary xls with xlrd, which keeps error cells and number formats."""

import io
from typing import Any

import xlrd

from grader.common.language import Unreadable
from grader.reading.cells.grid import DateCell, Sheet, UncalculatedCell, cell_of, check_count
from grader.reading.cells.number_formats import formatted


def _cell(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return formatted(cell.value, (number_format and number_format.format_str) or "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        return DateCell(xlrd.xldate_as_datetime(cell.value, book.datemode) if 0 <= cell.value < 2e6 else cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:  # only a formula stores empty text
        return UncalculatedCell("=…")
    return cell_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)


def read_xls(data: bytes) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        raise Unreadable("file.password" if "encrypted" in str(error) else "file.unknown_format") from None
    sheets, count = [], 0
    for stored in book.sheets():
        sheet = Sheet(stored.name, {}, bool(stored.visibility))
        sheets.append(sheet)
        for row in range(0 if sheet.hidden else stored.nrows):
            if cells := {column: text for column, cell in enumerate(stored.row(row)) if (text := _cell(book, cell))}:
                sheet.rows[row] = cells
                check_count(count := count + len(cells))
    return sheets
