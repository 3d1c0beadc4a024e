"""Reads tables of overrides: the instructor's own file, and the gradebook's review sheet."""

import json
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from grader.common.errors import GraderError
from grader.common.language import in_every_language
from grader.common.language.figures import points_text
from grader.course.tables import open_table, read_bytes
from grader.model.assignment.form import Form
from grader.model.ids import StepKey, StudentId
from grader.model.results.model import Override
from grader.reading.cells.dense import read_values
from grader.reading.cells.grid import Cells, Sheet
from grader.reading.cells.workbooks import read_workbook
from grader.reading.layouts.headings import columns_by_role
from grader.reading.layouts.names import names_of
from grader.reading.layouts.submission import clean_id

_RECORD = "mechgrader record, format "
RECORD_HEADING = f"{_RECORD}1"
"""Heads the review sheet's hidden column, which holds each override as it was when the sheet was written."""
WRITTEN_BY_US = b"mechgrader"
"""A gradebook's zip comment. Any program that saves the file again drops it."""
OverrideKey = tuple[StudentId, StepKey, str]
_POINTS = re.compile(r"([0-9]{1,6}(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")


class OverrideRow(NamedTuple):
    typed: Override
    recorded: Override | None

    @property
    def is_empty(self) -> bool:
        return self.typed.points is None and not self.typed.comment

    @property
    def is_edited(self) -> bool:
        return self.typed.as_typed != self.recorded.as_typed if self.recorded else not self.is_empty


def key_of(override: Override) -> OverrideKey:
    """A step has one override. General comments are told apart by their text."""
    return override.student.key, override.step, override.comment if override.is_general else ""


def record_of(override: Override) -> str:
    return json.dumps(override.record(), ensure_ascii=False)


def is_as_written(gradebook: bytes) -> bool:
    return gradebook.endswith(WRITTEN_BY_US)


def _points(text: str) -> float | None:
    if not text:
        return None
    number = unicodedata.normalize("NFKC", text).removesuffix("点").strip().replace(",", ".")
    if not _POINTS.fullmatch(number):
        raise ValueError(f"the points “{text:.40}” are not a number from 0 up. Type a number, or empty the cell")
    return float(number)


def _row(cells: Cells, columns: dict[str, int], form: Form) -> OverrideRow:
    student, problem, step, points, comment, answer, record = (
        str(cells.get(columns.get(role, -1), ""))
        for role in ("student", "problem", "step", "points", "comment", "answer", "record")
    )
    names = names_of(form)
    part = names.part(problem) if problem else None
    keys = names.asked(names.step(step, part.name if part else "")) if part or not problem else []
    key = keys[0] if len(keys) == 1 else StepKey(problem, step)
    typed = Override(
        student=StudentId.read(clean_id(student)),
        step=key,
        points=_points(points),
        comment=comment,
        answer=answer if "answer" in columns else None,
    )
    if typed.points is not None and not (student and step):
        raise ValueError("has points but no student and step. Fill those in; points are set step by step")
    if typed.points is not None and len(keys) == 1 and typed.points > (most := form.questions[keys[0]].points):
        raise ValueError(
            f"{points_text(typed.points)} points is more than the {points_text(most)} that {key.step} is worth. "
            "Lower it"
        )
    try:
        recorded = Override.of_record(json.loads(record)) if record else None
    except (ValueError, TypeError, KeyError, AttributeError):
        recorded = None  # what is typed in the row still counts
    return OverrideRow(typed, recorded)


def _tables(sheets: list[Sheet]) -> Iterator[tuple[Sheet, int, dict[str, int]]]:
    review_names = tuple(in_every_language("gradebook.review"))
    for sheet in [sheet for sheet in sheets if sheet.name.startswith(review_names)] or sheets:
        for row, cells in list(sheet.rows.items())[:30]:
            columns = {role: found[0] for role, found in columns_by_role(cells).items()}
            # In a gradebook only the review sheet has overrides; its sheet of answers has points too.
            if {"student", "step", "points"} <= columns.keys() and not set(cells.values()) & set(
                in_every_language("gradebook.manual_points")
            ):
                columns["record"] = next((column for column, text in cells.items() if text == RECORD_HEADING), -1)
                yield sheet, row, columns
                break


def _rows(path: Path, sheets: list[Sheet], form: Form) -> list[OverrideRow]:
    tables, rows, faults = list(_tables(sheets)), [], []
    if not tables:
        raise GraderError(
            f"{path} has no table of overrides, so nothing was graded. It needs the columns student, problem, "
            "step, points and comment."
        )
    edits: dict[OverrideKey, tuple[int, Override]] = {}
    for sheet, header, columns in tables:
        if columns["record"] < 0 and any(text.startswith(_RECORD) for text in sheet.rows[header].values()):
            raise GraderError(f"{path} was written by a newer release. Upgrade mechgrader.")
        for number, cells in sheet.rows.items():
            try:
                row = _row(cells, columns, form) if number > header else None
                if row and row.is_edited and not row.is_empty:
                    first, other = edits.setdefault(key_of(row.typed), (number, row.typed))
                    if other.decision != row.typed.decision:
                        raise ValueError(f"sets the same step as row {first + 1}, differently. Keep one")
                if row and (row.recorded or not row.is_empty):
                    rows.append(row)
            except ValueError as error:
                faults.append(f"{path}, {f'sheet {sheet.name}, ' if sheet.name else ''}row {number + 1}: {error}.")
    if faults:
        raise GraderError("\n".join([*faults, "Nothing was graded, and no file was changed."]))
    return rows


def read_override_file(path: Path, form: Form) -> list[OverrideRow]:
    return _rows(path, open_table(path).sheets, form)


def read_review_sheet(path: Path, form: Form) -> list[OverrideRow]:
    data = read_bytes(path)
    try:
        # An edited gradebook may hold formulas or errors, which the fast reader would take for empty cells.
        wanted = tuple(in_every_language("gradebook.review"))
        sheets = read_values(data, wanted) if is_as_written(data) else read_workbook(data, wanted).sheets
        return _rows(path, sheets, form) if any(_tables(sheets)) else _rows(path, read_workbook(data).sheets, form)
    except GraderError:
        raise
    except Exception:
        raise GraderError(
            f"{path} cannot be read, and may hold points that you typed, so nothing was graded. Save it again as xlsx "
            "without a password. Or move it away: the overrides of the last run are then taken from results.json."
        ) from None
