"""A row for each student and a column for each step, as Google and Microsoft Forms export."""

import re
from typing import NamedTuple

from grader.answers.quantities import unit_text
from grader.cells.grid import Cells, Sheet
from grader.files.times import read_time, shows_day_first
from grader.language import Phrase
from grader.layouts.headings import columns_by_role, role_of
from grader.layouts.names import Named, Names
from grader.layouts.owners import owner_at, owners
from grader.layouts.submission import Submission, answer_in, clean_id, clean_name
from grader.units.reading import is_unit

_UNIT_OF = re.compile(r"(?i)(?:unit (?:of|for) |unit[_ ])(.+)|(.+?)[ _.(の]*(?:units?|単位)\)?")
_QUIZ_COLUMN = re.compile(
    r"(?i)(?:points|feedback|点数|フィードバック) - |.*\[(?:score|feedback)\]$|(?:total )?(?:score|"
    r"points)$|合計点|スコア"
)
_IDENTITY = ("student", "name", "email")


class _Header(NamedTuple):
    cells: Cells
    roles: dict[str, int]
    steps: dict[int, Named]
    units: dict[int, int]
    """For an answer's column, the column of its unit."""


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
    return _Header(
        cells,
        roles,
        steps,
        {column: unit_columns[named.keys] for column, named in steps.items() if named.keys in unit_columns},
    )


def _is_units_row(cells: Cells, header: _Header) -> bool:
    filled = [text for column, text in cells.items() if column in header.steps]
    anonymous = not any(re.search(r"\d", cells.get(header.roles.get(role, -1), "")) for role in _IDENTITY)
    return anonymous and bool(filled) and all(not unit_text(text) or is_unit(unit_text(text)) for text in filled)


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
    if len(submission.answers) < len(names.form.questions):
        headed = {key for named in header.steps.values() for key in named.keys}
        for column, text in cells.items() if not headed >= names.form.questions.keys() else ():
            heading = header.cells.get(column, "")
            known = (
                column in header.steps
                or column in header.units.values()
                or role_of(heading)
                or _QUIZ_COLUMN.match(heading)
            )
            if not known and re.match(r"[-−]?\d", text) and not read_time(text):
                submission.note_unplaced(sheet.address(row, column), heading, text)
    return submission


def _set_times(sheet: Sheet, column: int, submissions: list[Submission]) -> None:
    texts = [sheet.at(submission.row - 1, column) for submission in submissions]
    day_first = shows_day_first(texts)
    by_student: dict[str, list[tuple[Submission, str]]] = {}
    for submission, text in zip(submissions, texts, strict=True):
        submission.time = read_time(text, bool(day_first))
        by_student.setdefault(submission.student or submission.email, []).append((submission, text))
    for responses in by_student.values() if day_first is None else ():
        latest = {max(responses, key=lambda pair: str(read_time(pair[1], order)))[0].row for order in (False, True)}
        for submission, _ in responses if len(latest) > 1 else ():
            submission.notes.append(Phrase("review.date_order"))


def read_responses(sheet: Sheet, names: Names) -> list[Submission]:
    rows = iter(sheet.rows.items())
    for first, cells in rows:
        if header := _header(cells, sheet.rows.get(first - 1, {}), names):
            break
    else:
        return []
    units: Cells = {}
    submissions = []
    for row, cells in rows:
        if _is_units_row(cells, header):
            units = cells
        elif cells != header.cells and not re.fullmatch(
            r"(?i)total|mean|average|合計|平均", next(iter(cells.values()))
        ):
            submissions.append(_response(sheet, row, header, units, names))
    if "time" in header.roles:
        _set_times(sheet, header.roles["time"], submissions)
    if any(role in header.roles for role in _IDENTITY):
        return [each for each in submissions if each.answers or each.unplaced or re.search(r"\d", each.student)]
    # With no column of ids, this is one student's own layout, written across.
    owner = owner_at(owners(sheet), first)
    own = Submission(owner.student, owner.name)
    for submission in submissions:
        if submission.row <= first + 3 or "time" in header.roles:
            submission.answers = {
                key: answer if answer.sheet_unit else answer._replace(sheet_unit=_unit_for(key, header, units))
                for key, answer in submission.answers.items()
            }
            own.absorb(submission)
    return (
        submissions
        if "time" in header.roles
        else [own]
        if any(re.search(r"\d", answer.text) for answer in own.answers.values())
        else []
    )


def _unit_for(key: tuple[str, str], header: _Header, units: Cells) -> str:
    """From a row of units under the values."""
    return next((str(units.get(column, "")) for column, named in header.steps.items() if named.keys == (key,)), "")
