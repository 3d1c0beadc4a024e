"""Finds `Student ID:` and `Name:` wherever they stand on a sheet."""

import re
from collections.abc import Container
from typing import NamedTuple

from grader.cells.grid import Sheet
from grader.layouts.headings import role_of
from grader.layouts.submission import clean_id, clean_name

_INLINE = re.compile(
    r"(学籍番号|学生番号|氏名|Student ?(?:ID|No\.?|number|name)|ID|"
    r"Name)\s*[:：=\s]\s*(.*?)\s*(?=[,、/]?\s*(?:氏名|学籍番号|Name\s*[:：]|Student ?ID)|$)",
    re.I,
)


class Owner(NamedTuple):
    row: int
    student: str
    name: str


def _value_by(sheet: Sheet, row: int, column: int) -> str:
    beside = next(filter(None, (sheet.at(row, column + gap).lstrip(":：") for gap in (1, 2, 3))), "")
    if beside and not role_of(beside) and not _INLINE.match(beside):
        return beside
    below = sheet.at(row + 1, column)
    # Under a lone label stands the next label, more often than its value.
    is_value = below and not role_of(below) and (beside or re.fullmatch(r"[A-Za-z]*\d[\w-]{2,}", below))
    return below if is_value else ""


def owners(sheet: Sheet, skipped_rows: Container[int] = ()) -> list[Owner]:
    """Usually one. A sheet may also hold several students, each under their own label."""
    found: dict[str, list[tuple[int, str]]] = {"student": [], "name": []}
    for row, cells in sheet.rows.items():
        for column, text in () if row in skipped_rows else cells.items():
            inline = (
                [(role_of(label), value) for label, value in _INLINE.findall(text) if value]
                if _INLINE.match(text) and len(text) < 200
                else []
            )
            if role := role_of(text):
                inline = [(role, _value_by(sheet, row, column))] if role[0] in found else []
            for role, value in inline:
                if role and value:
                    found[role[0]].append((row, value))
    # "Student: Hana Sato" beside "ID: 0412" is a name.
    numbered = [(row, text) for row, text in found["student"] if re.search(r"\d", text)]
    names = found["name"] or [pair for pair in found["student"] if numbered and pair not in numbered]
    ids = numbered or found["student"]

    def name_near(row: int) -> str:
        return clean_name(min(names, key=lambda pair: abs(pair[0] - row - 0.4))[1]) if names else ""

    return [Owner(row, clean_id(text), name_near(row)) for row, text in ids[:1000]] or [Owner(0, "", name_near(0))]


def owner_at(found: list[Owner], row: int) -> Owner:
    return next((owner for owner in reversed(found) if owner.row <= row), found[0])
