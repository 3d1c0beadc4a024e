"""A student's own layout: a step's name or label, its value beside it, and perhaps a unit after that."""

import re
from collections.abc import Container
from typing import NamedTuple

from grader.answers.answer import Answer
from grader.answers.quantities import unit_text
from grader.assignment.form import Question, StepKey
from grader.cells.grid import Cells, DateCell, NumberCell, Sheet, UncalculatedCell
from grader.language import Phrase, Unreadable
from grader.language.figures import shortened
from grader.layouts.headings import role_of
from grader.layouts.names import Named, Names
from grader.layouts.owners import owner_at, owners
from grader.layouts.submission import Submission, answer_in
from grader.units.reading import is_unit

_EQUALS = re.compile(r"[=＝≒≈:：]")
_REACH = 8


class Found(NamedTuple):
    row: int
    column: int
    key: StepKey
    answer: Answer


def _is_value(question: Question, cell: str) -> bool:
    if isinstance(cell, NumberCell | DateCell | UncalculatedCell) or cell.startswith("#"):
        return True
    if question.kind not in ("number", "size"):
        return bool(re.search(r"\d", cell)) or question.kind != "table"
    try:
        return bool(answer_in(question, cell).quantities(question.unit, several=True))
    except Unreadable:
        return False


def _answer_among(question: Question, beside: list[str], heading_unit: str) -> Answer | None:
    """`beside` holds the cells after the label, up to the next label."""
    beside = [cell for cell in beside if not _EQUALS.fullmatch(cell)]
    values = [at for at, cell in enumerate(beside) if _is_value(question, cell)]
    if not values:
        words = [cell for cell in beside if not is_unit(unit_text(cell))]
        return answer_in(question, words[-1]) if words else None
    at = values[0]
    # Working such as "1962*0.25" comes before its result.
    while (
        at != values[-1]
        and not isinstance(beside[at], NumberCell)
        and re.search(r"\d\s*[*×/÷]\s*[\d(]", beside[at])
        and "10" not in beside[at]
    ):
        at = values[values.index(at) + 1]
    before, after = (
        beside[at - 1] if at else "",
        beside[at + 1] if at + 1 < len(beside) and at + 1 not in values else "",
    )
    unit = next((cell for cell in (after, before) if is_unit(unit_text(cell))), heading_unit)
    if not unit and beside[at][-1].isdigit() and len(after) <= 12 and (question.unit.text or "10" in after):
        unit = after  # not a known unit, which marking will say
    later = [beside[each] for each in values if each > at] if question.kind in ("number", "size") else []
    answer = answer_in(question, beside[at], unit)
    return answer._replace(doubt=Phrase("review.second_number", text=shortened(str(later[0])))) if later else answer


class FreeReader:
    def __init__(self, sheet: Sheet, names: Names, skipped_rows: Container[int] = ()) -> None:
        self.sheet = sheet
        self.names = names
        self.found: list[Found] = []
        self.ambiguous: list[tuple[int, int, str, str]] = []
        self.has_equals = False
        part = None if sheet.name.isdigit() else names.part(sheet.name)
        self._problem = part.name if part else ""
        for row, cells in sheet.rows.items():
            if row not in skipped_rows:
                self._read_row(row, cells)

    def _label(self, cell: str) -> tuple[Named, str]:
        """What a cell names, and the value after its equals sign, if any."""
        if isinstance(cell, NumberCell):
            return Named(), ""
        label, *value = _EQUALS.split(cell, maxsplit=1)
        for text, rest in ((cell, ""), (label, "".join(value).strip())):
            for problem in (self._problem, ""):
                if (named := self.names.step(text, problem, False)).keys:
                    return named, rest
        return Named(), ""

    def _read_row(self, row: int, cells: Cells) -> None:
        labels: list[tuple[int, Named, list[str]]] = []
        for column, cell in cells.items():
            named, rest = self._label(cell)
            after_number = bool(labels and labels[-1][2] and labels[-1][2][-1][-1].isdigit())
            if named.keys and not (
                after_number and is_unit(cell) and not self.names.asked(named)
            ):  # m after 0.05 is metres
                if labels and labels[-1][1].keys == named.keys and not labels[-1][2]:  # Torque | T | 491
                    named = Named(named.keys, named.unit or labels.pop()[1].unit)
                labels.append((column, named, [rest] if rest else []))
                self.has_equals |= bool(_EQUALS.search(cell))
            elif (
                not labels
                and (part := self.names.part(cell))
                and (len(cells) == 1 or not re.fullmatch(r"\W*\d+\W*", cell))
            ):
                self._problem = part.name
            elif labels and role_of(cell.split(":")[0]) in (None, ("answer", 0)) and column - labels[-1][0] <= _REACH:
                labels[-1][2].append(cell)
            elif labels:
                labels.append((column, Named(), []))
        for column, named, beside in labels:
            if asked := self.names.asked(named):
                self._read_answer(row, column, named, self.names.form.questions[asked[0]], beside)

    def _read_answer(self, row: int, column: int, named: Named, question: Question, beside: list[str]) -> None:
        answer = _answer_among(question, beside, named.unit)
        below = self.sheet.at(row + 1, column)
        if answer is None and below and not self._label(below)[0].keys and _is_value(question, below):
            answer = answer_in(question, below, named.unit or self.sheet.at(row + 1, column + 1))
            answer = answer._replace(doubt=Phrase("review.found_elsewhere", where=self.sheet.address(row + 1, column)))
        if answer and len(named.keys) > 1:
            self.ambiguous.append((row, column, self.sheet.at(row, column), answer.shown))
        elif answer:
            self.found.append(Found(row, column, question.key, answer))

    def values(self) -> list[Found]:
        """What was found, less the lines of working ("T = F D / 2") for a step whose value is there too."""
        questions = self.names.form.questions
        valued = [each for each in self.found if each.answer.fault or _is_value(questions[each.key], each.answer.text)]
        settled = {each.key for each in valued}
        keep = [
            each
            for each in self.found
            if each.key not in settled or each in valued or re.match(r"\W?\d[^*/×÷]*$", each.answer.text)
        ]
        return keep if valued or self.ambiguous else []

    def submissions(self) -> list[Submission]:
        found, sheet_owners = self.values(), owners(self.sheet)
        # One stray "d" beside a number does not make a file an answer sheet.
        steps = {each.key for each in found}
        if len(steps) + len(self.ambiguous) < min(2, len(self.names.form.questions)) and not (
            self.has_equals or sheet_owners[0].student
        ):
            return []
        submissions: dict[str, Submission] = {}

        def submission_at(row: int) -> Submission:
            owner = owner_at(sheet_owners, row)
            return submissions.setdefault(owner.student, Submission(owner.student, owner.name))

        for each in found:
            submission_at(each.row).add(each.key, each.answer)
        for row, column, label, text in self.ambiguous:
            submission_at(row).note_unplaced(self.sheet.address(row, column), label, text)
        return list(submissions.values())
