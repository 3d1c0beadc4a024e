"""A row for each student and a column for each step, as Google and Microsoft Forms export."""

import re
from itertools import takewhile
from typing import NamedTuple

from grader.common.language import Phrase
from grader.common.language.figures import shortened
from grader.common.times import read_time, shows_day_first
from grader.reading.answers.quantity import holds_a_unit, unit_text
from grader.reading.cells.grid import Cells, Sheet
from grader.reading.layouts.headings import columns_by_role, role_of
from grader.reading.layouts.names import Named, Names
from grader.reading.layouts.submission import Submission, answer_in, clean_id, clean_name

_UNIT_OF = re.compile(r"(?i)(?:unit (?:of|for) |unit[_ ])(.+)|(.+?)[ _.(の]*(?:units?|単位)\)?")
_QUIZ_COLUMN = re.compile(
    r"(?i)(?:points|feedback|点数|フィードバック) - |.*\[(?:score|feedback)\]$|(?:total )?(?:score|"
    r"points)$|合計点|スコア"
)
_SUMMARY = re.compile(r"(?i)total|mean|average|合計|平均")
_IDENTITY = ("student", "name", "email")
_STARTS_WITH_NUMBER = re.compile(r"[-−]?\d")


class _Header(NamedTuple):
    cells: Cells
    roles: dict[str, int]
    steps: dict[int, Named]
    units: dict[int, int]
    """For an answer's column, the column of its unit."""
    unknown: list[int]
    is_complete: bool
    """Every step has a column, so the unknown ones hold no answers."""


def _header(cells: Cells, above: Cells, names: Names) -> _Header | None:
    steps: dict[int, Named] = {}
    unit_columns, problem = {}, ""
    for column, text in cells.items():
        if part := names.part(above.get(column, "")):  # problems named in a row of their own
            problem = part.name
        if text in names.spelt and text not in _IDENTITY:  # a step may be called "section" or "time"
            steps[column] = names.step(text, problem)
        elif (role := role_of(text)) or _QUIZ_COLUMN.match(text):
            if role and role[0] == "unit" and column - 1 in steps:
                unit_columns[steps[column - 1].keys] = column
        elif (unit_of := _UNIT_OF.fullmatch(text)) and (named := names.step(unit_of[1] or unit_of[2], problem)).keys:
            unit_columns[named.keys] = column
        elif (named := names.step(text, problem)).keys:
            steps[column] = named
    roles = {role: columns[-1] for role, columns in columns_by_role(cells).items() if columns[-1] not in steps}
    asked = {named.keys for named in steps.values() if names.asked(named)}
    identified = any(role in roles for role in _IDENTITY)
    has_values = any(text[0].isdigit() and column not in steps and text[-1].isdigit() for column, text in cells.items())
    if len(asked) < (1 if identified else 2) or has_values:
        return None
    units = {column: unit_columns[named.keys] for column, named in steps.items() if named.keys in unit_columns}
    known = {
        *steps,
        *units.values(),
        *(column for column, text in cells.items() if role_of(text) or _QUIZ_COLUMN.match(text)),
    }
    unknown = sorted(cells.keys() - known)
    return _Header(
        cells=cells,
        roles=roles,
        steps=steps,
        units=units,
        unknown=unknown,
        is_complete={(key,) for key in names.form.questions} <= asked,
    )


def _is_units_row(cells: Cells, header: _Header) -> bool:
    filled = [text for column, text in cells.items() if column in header.steps]
    anonymous = not any(re.search(r"\d", cells.get(header.roles.get(role, -1), "")) for role in _IDENTITY)
    return anonymous and bool(filled) and all(not unit_text(text) or holds_a_unit(text) for text in filled)


def _response(sheet: Sheet, row: int, header: _Header, units: Cells, names: Names) -> Submission:
    cells = sheet.rows[row]
    student, name, email = (cells.get(header.roles.get(role, -1), "") for role in _IDENTITY)
    submission = Submission(
        clean_id(student), clean_name(name), str(email) if "@" in email else "", row=row + 1, recognised=True
    )
    for column, text in cells.items():
        named = header.steps.get(column)
        if named and len(named.keys) == 1:
            if question := names.form.questions.get(named.keys[0]):
                unit = cells.get(header.units.get(column, -1)) or named.unit or units.get(column, "")
                submission.add(question.key, answer_in(question, text, unit))
        elif named and names.asked(named):
            submission.note_unplaced(sheet.address(row, column), header.cells[column], text)
    for column in () if header.is_complete else sorted(cells.keys() & header.unknown):
        if _STARTS_WITH_NUMBER.match(cells[column]) and not read_time(cells[column]):
            submission.note_unplaced(sheet.address(row, column), header.cells[column], cells[column])
    return submission


def _set_times(sheet: Sheet, column: int, submissions: list[Submission]) -> None:
    texts = [sheet.at(submission.row - 1, column) for submission in submissions]
    day_first = shows_day_first(texts)
    by_student: dict[str, list[Submission]] = {}
    for submission, text in zip(submissions, texts, strict=True):
        submission.time = read_time(text, bool(day_first))
        submission.day_first_time = read_time(text, True) if day_first is None else None
        by_student.setdefault(submission.student or submission.email, []).append(submission)
    for responses in by_student.values() if day_first is None else ():
        latest = max(responses, key=lambda each: str(each.time))
        latest_day_first = max(responses, key=lambda each: str(each.day_first_time))
        for submission in responses if latest is not latest_day_first else ():
            submission.notes.append(Phrase("review.date_order"))


def _is_a_class(rows: list[tuple[int, Cells]], header: _Header) -> bool:
    """With no column that names people, several rows of values in a run are still not one student's."""
    numeric = takewhile(
        lambda pair: any(text[:1].isdigit() for column, text in pair[1].items() if column in header.steps), rows
    )
    return len(list(numeric)) > 1 and rows[1][0] == rows[0][0] + 1 and len(rows[1][1]) >= len(header.steps)


def read_responses(sheet: Sheet, names: Names) -> list[Submission]:
    remaining = iter(sheet.rows.items())
    for first, cells in remaining:
        if header := _header(cells, sheet.rows.get(first - 1, {}), names):
            break
    else:
        return []
    rows = [
        (row, cells)
        for row, cells in remaining
        if cells != header.cells and not _SUMMARY.fullmatch(next(iter(cells.values())))
    ]
    units = next((cells for _, cells in rows if _is_units_row(cells, header)), {})
    rows = [(row, cells) for row, cells in rows if cells is not units]
    notes = []
    if not header.roles.keys() & {*_IDENTITY, "time"} and not _is_a_class(rows, header):
        return []
    if not header.roles.keys() & {"student", "email"} and header.unknown and header.unknown[0] < min(header.steps):
        header.roles["student"] = header.unknown.pop(0)
        notes.append(Phrase("review.id_column_guessed", heading=shortened(str(header.cells[header.roles["student"]]))))
    submissions = [_response(sheet, row, header, units, names) for row, _ in rows]
    if "time" in header.roles:
        _set_times(sheet, header.roles["time"], submissions)
    for each in submissions:
        each.notes += notes
    return [each for each in submissions if each.answers or each.unplaced or re.search(r"\d", each.student)]
