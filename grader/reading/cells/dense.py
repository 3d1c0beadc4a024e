"""The fast reader: calamine, which gives values only."""

import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from grader.reading.cells.grid import Sheet, check_count, rows_of


def read_values(data: bytes, only: tuple[str, ...] = ()) -> list[Sheet]:
    """With `only`, just the sheets whose names begin so."""
    book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), [], 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or (only and not about.name.startswith(only)):
            continue
        if about.visible != SheetVisibleEnum.Visible and not only:
            sheets.append(Sheet(about.name, {}, hidden=True))
            continue
        sheet = book.get_sheet_by_name(about.name)
        check_count((cells := cells + sheet.height * sheet.width) // 4)
        sheets.append(Sheet(about.name, rows_of(sheet.to_python(), *(sheet.start or (0, 0)))))
    return sheets
