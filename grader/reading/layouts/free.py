"""A student's own layout: a step's name or label, its value beside it, and perhaps a unit after that."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from grader.common.language import Phrase
from grader.common.units.reading import is_unit
from grader.model.assignment.answer import Answer
from grader.model.ids import StepKey
from grader.reading.cells.grid import Cells, NumberCell, Sheet
from grader.reading.layouts.headings import role_of
from grader.reading.layouts.labelled_values import RELATION, answer_among, is_value
from grader.reading.layouts.names import Named, Names
from grader.reading.layouts.owners import owner_at, owners
from grader.reading.layouts.submission import Submission

_LEAD_IN = re.compile(
    r"(?i)\s*(?:[∴→⇒]|よって|したがって|ゆえに|答え?|解答|(?:answer|ans|result|therefore|so|use)\b)[\s:：、,.]*"
)
_REACH = 8
_NUMBER_WITHOUT_ARITHMETIC = re.compile(r"\W?\d[^*/×÷]*$")
_CONTINUATION = re.compile("[=＝≒≈]")
_BARE_NUMBER = re.compile(r"\W*\d+\W*")
_AT_LEAST = re.compile("[≥≧>＞]")
_ARROW = re.compile("[→⇒]|->|=>")


class Found(NamedTuple):
    row: int
    column: int
    key: StepKey
    answer: Answer
    is_bound: bool
    """Written as `d ≥ 45.5`."""


@dataclass
class _Label:
    row: int
    column: int
    named: Named
    cells: list[str]
    """What goes with it: beside it, on a following line that starts with `=`, or under it."""
    is_alone_above: bool = False


class _Ambiguous(NamedTuple):
    """An answer under a label that names several steps."""

    row: int
    column: int
    label: str
    text: str


def _has_digit(cells: Iterable[str]) -> bool:
    return any(letter.isdecimal() for cell in cells for letter in cell)


def _ends(label: _Label, column: int, cell: str) -> bool:
    """Whether this cell, and what follows it, no longer goes with the label."""
    role = role_of(cell.split(":")[0])
    return bool(role and role[0] in ("student", "name", "comment")) or column - label.column > _REACH


class FreeReader:
    def __init__(self, sheet: Sheet, names: Names, skipped_rows: Container[int] = ()) -> None:
        self.sheet = sheet
        self.names = names
        self.found: list[Found] = []
        self.ambiguous: list[_Ambiguous] = []
        self.has_equals = False
        part = None if sheet.name.isdigit() else names.part(sheet.name)
        self._problem = part.name if part else ""
        labels: list[_Label] = []
        continued_to = -2
        for row, cells in sheet.rows.items():
            if row in skipped_rows:
                continue
            if row == continued_to + 1 and _CONTINUATION.match(next(iter(cells.values()))):
                labels[-1].cells += cells.values()
                continued_to = row
            elif in_row := self._labels_in(row, cells):
                labels += in_row
                continued_to = row
        for label in labels:
            self._read_answer(label)

    def _name_in(self, cell: str) -> tuple[Named, str]:
        """What a cell names, and the value after its equals sign, if any."""
        if isinstance(cell, NumberCell):
            return Named(), ""
        text = cell[lead_in.end() :] if (lead_in := _LEAD_IN.match(cell)) else cell
        label, *value = RELATION.split(text, maxsplit=1)
        for name, rest in ((text, ""), (label, "".join(value).strip())):
            for problem in (self._problem, ""):
                if (named := self.names.step(name, problem, False)).keys:
                    return named, rest
        return Named(), ""

    def _is_unit_of(self, label: _Label | None, cell: str, named: Named) -> bool:
        """The m after 0.05 is metres, though a given is called m."""
        follows_number = label is not None and bool(label.cells) and label.cells[-1][-1].isdigit()
        return follows_number and is_unit(cell) and not self.names.asked(named)

    def _note_problem(self, cell: str, is_alone: bool) -> None:
        """A bare number before other cells counts the rows, not the problems."""
        if (part := self.names.part(cell)) and (is_alone or not _BARE_NUMBER.fullmatch(cell)):
            self._problem = part.name

    def _labels_in(self, row: int, cells: Cells) -> list[_Label]:
        labels: list[_Label] = []
        for column, cell in cells.items():
            named, value = self._name_in(cell)
            last = labels[-1] if labels else None
            if named.keys and not self._is_unit_of(last, cell, named):
                names_it_again = last is not None and last.named.keys == named.keys and not last.cells
                if names_it_again:  # Torque | T | 491
                    named = Named(named.keys, labels.pop().named.unit or named.unit)
                labels.append(_Label(row, column, named, [value] if value else []))
                self.has_equals |= bool(RELATION.search(cell))
            elif last is None:
                self._note_problem(cell, is_alone=len(cells) == 1)
            elif _ends(last, column, cell):
                labels.append(_Label(row, column, Named(), []))
            else:
                last.cells.append(cell)
        self._look_under(labels)
        return labels

    def _look_under(self, labels: list[_Label]) -> None:
        """Labels that head columns, or have nothing beside them, go with what stands under them."""
        head_columns = len(labels) > 1 and not any(_has_digit(label.cells) for label in labels)
        for label in labels:
            if (head_columns or not label.cells) and (under := self._under(label)):
                label.cells, label.is_alone_above = under, not head_columns

    def _under(self, label: _Label) -> list[str]:
        under = []
        for row in (label.row + 1, label.row + 2):
            cell = self.sheet.at(row, label.column)
            named, _ = self._name_in(cell)
            if not cell or (named.keys and (self.names.asked(named) or not is_unit(cell))):
                break
            under.append(cell)
        if not _has_digit(under) and not any("#" in cell for cell in under):
            return []
        beside_value = self.sheet.at(label.row + 1, label.column + 1)
        has_unit_beside = is_unit(beside_value) and not self.sheet.at(label.row, label.column + 1)
        return [*under, beside_value] if has_unit_beside else under

    def _read_answer(self, label: _Label) -> None:
        asked, text = self.names.asked(label.named), self.sheet.at(label.row, label.column)
        answer = answer_among(self.names.form.questions[asked[0]], label.cells, label.named.unit) if asked else None
        if answer is None:
            return
        if label.is_alone_above:
            answer = answer._replace(
                doubt=Phrase("review.found_elsewhere", where=self.sheet.address(label.row + 1, label.column))
            )
        if len(label.named.keys) > 1:
            self.ambiguous.append(_Ambiguous(label.row, label.column, text, answer.shown))
        else:
            as_written = " ".join([text, *label.cells[:1]])
            is_bound = bool(_AT_LEAST.search(as_written)) and not _ARROW.search(answer.text)
            self.found.append(Found(row=label.row, column=label.column, key=asked[0], answer=answer, is_bound=is_bound))

    def values(self) -> list[Found]:
        """What was found, less the working (`T = F D / 2`, `d ≥ 45.5`) of a step whose value is there too."""
        questions, sheet_owners = self.names.form.questions, owners(self.sheet) if self.found else []
        by_step: dict[tuple[int, StepKey], list[Found]] = {}
        for each in self.found:
            by_step.setdefault((owner_at(sheet_owners, each.row).row, each.key), []).append(each)
        kept, any_value = [], bool(self.ambiguous)
        for (_, key), found in by_step.items():
            valued = [each for each in found if each.answer.fault or is_value(questions[key], each.answer.text)]
            any_value |= bool(valued)
            attempts = [each for each in found if each in valued or _NUMBER_WITHOUT_ARITHMETIC.match(each.answer.text)]
            *earlier, last = [each for each in attempts if not each.is_bound] or attempts or found
            kept += [*(each for each in earlier if not questions[key].restates(each.answer, last.answer)), last]
        return kept if any_value else []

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
        for submission in submissions.values():
            submission.is_freely_laid_out = True
        for row, column, label, text in self.ambiguous:
            submission_at(row).note_unplaced(self.sheet.address(row, column), label, text)
        return list(submissions.values())
