"""Reads ods from its XML. calamine would drop error cells, formulas without a result and units in formats."""

import io
import re
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from grader.common.language import Unreadable
from grader.common.storage.limits import UNPACKED_WORKBOOK_BYTES
from grader.reading.cells.grid import Cells, DateCell, NumberCell, Sheet, UncalculatedCell, cell_of, check_count
from grader.reading.cells.number_formats import wordy
from grader.reading.files.archives import read_entry

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_SHOWN = re.compile(r"(\D*?)[-−]?(\d(?:[\d.,/\s]*\d)?)(?:[Ee][-+]\d+)?(.*)")


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return "\n" if element.tag.endswith("break") else " "
    inner = (_text(child) + (child.tail or "") for child in element if child.tag != f"{_TEXT}ruby-text")
    return (element.text or "") + "".join(inner)


def _cell(element: Element, scaled_formats: bool) -> str:
    shown = cell_of("\n".join(map(_text, element.findall(f"{_TEXT}p"))))
    kind, stored = element.get(f"{_OFFICE}value-type"), element.get(f"{_OFFICE}value")
    if kind in ("date", "time"):
        return DateCell(element.get(f"{_OFFICE}date-value", shown).replace("T", " "))
    if shown.startswith(("#", "Err:")) and not shown.startswith("##"):
        return shown if shown.startswith("#") else f"#{shown}"
    if stored is None:
        formula = element.get(f"{_TABLE}formula", "")
        text = shown or cell_of(element.get(f"{_OFFICE}string-value", ""))
        return text or (
            UncalculatedCell(formula.removeprefix("of:")) if formula and not kind and len(element) == 0 else ""
        )
    number = f"{float(stored) * (100 if kind == 'percentage' else 1):.15g}"
    parts = _SHOWN.fullmatch(shown)
    if parts is None:
        return NumberCell(number + "%" * (kind == "percentage"))
    if scaled_formats and wordy(parts[3]):  # 1962 may be on show as 2.0 kN
        return shown
    digits = parts[2] if parts[2].lstrip("0") == number else number
    return NumberCell(f"{wordy(parts[1])}{digits} {wordy(parts[3])}".strip())


def _row(element: Element, scaled_formats: bool) -> Cells:
    cells: Cells = {}
    column = 0
    for child in element:
        repeats = int(child.get(f"{_TABLE}number-columns-repeated", 1))
        if child.tag == f"{_TABLE}table-cell" and (text := _cell(child, scaled_formats)):
            check_count(len(cells) + repeats)
            cells.update(dict.fromkeys(range(column, column + repeats), text))
        column += repeats
    return cells


def read_ods(archive: ZipFile) -> list[Sheet]:
    parts = {entry.filename: entry for entry in archive.infolist()}
    if "META-INF/manifest.xml" in parts and b"encryption-data" in read_entry(archive, parts["META-INF/manifest.xml"]):
        raise Unreadable("file.password")
    xml = read_entry(archive, parts["content.xml"], UNPACKED_WORKBOOK_BYTES)
    scaled_formats = b"display-factor" in xml + (
        read_entry(archive, parts["styles.xml"]) if "styles.xml" in parts else b""
    )
    sheets: list[Sheet] = []
    rows: dict[int, Cells] = {}
    hidden_styles, row, count = set(), 0, 0
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == f"{_STYLE}style" and any(child.get(f"{_TABLE}display") == "false" for child in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-row":
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if cells := _row(element, scaled_formats):
                check_count(count := count + repeats * len(cells))
                rows.update(dict.fromkeys(range(row, row + repeats), cells))
            row += repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            sheets.append(
                Sheet(element.get(f"{_TABLE}name", ""), rows, element.get(f"{_TABLE}style-name") in hidden_styles)
            )
            rows, row = {}, 0
    return sheets
