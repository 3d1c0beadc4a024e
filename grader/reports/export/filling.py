"""Fills in the grades and comments of a file that the instructor exported from their course system."""

import re
from pathlib import Path

from grader.common.errors import GraderError
from grader.common.language import say
from grader.common.language.figures import points_text, to_decimals
from grader.course.people.class_lists import class_list_in
from grader.course.systems.registry import WITH_EXPORT
from grader.course.systems.system import ClassList
from grader.course.tables import open_table, read_bytes
from grader.model.results.model import Results, Student
from grader.reading.layouts.headings import squeezed
from grader.reports.export.editing import Edits, edit_delimited, edit_workbook
from grader.reports.export.matching import match_students

_THOUSANDS_MARK = re.compile(r"[.,](?=\d{3}(?!\d))")
_PLAIN_NUMBER = re.compile(r"\d+(\.\d+)?")


def open_class_list(path: Path) -> tuple[ClassList, str]:
    """The list and, for a text file, its delimiter."""
    book = open_table(path)
    listing = class_list_in(book)
    if listing is None:
        *others, last = (system.title for system in WITH_EXPORT)
        raise GraderError(
            f"{path} is not a known export. Use the gradebook file of {', '.join(others)} or {last}, unchanged."
        )
    return listing, book.delimiter


def _grade_column(listing: ClassList, wanted: str, title: str) -> int:
    header = listing.sheet.rows[listing.header_row]
    items = {
        column: found for column, text in header.items() if (found := listing.system.grade_heading.fullmatch(text))
    }
    if not wanted and len(items) == 1:
        return next(iter(items))
    name = squeezed(wanted or title)
    by_heading = [column for column, text in header.items() if wanted and text == wanted]
    by_title = [column for column, item in items.items() if squeezed(item.groupdict().get("title", item[0])) == name]
    by_part = [column for column in items if wanted and name in squeezed(header[column])]
    for fitting in (by_heading, by_title, by_part):
        if len(fitting) == 1:
            return fitting[0]
    choices = "\n".join(f"  {header[column]}" for column in items or header)
    raise GraderError(f"It is not clear which column takes the grades. Name one with --column:\n{choices}")


def _maximum(listing: ClassList, column: int, row: int) -> float | None:
    number = _THOUSANDS_MARK.sub("", listing.system.maximum(listing, column, row)).replace(",", ".")
    return float(number) or None if _PLAIN_NUMBER.fullmatch(number) else None


def summary_comment(results: Results, student: Student) -> str:
    """Names the mistakes, and holds no expected value."""
    language = results.language
    lines = [
        f"{mark.step}: {mark.comment or say(language, f'verdict.{mark.verdict}')}"
        for mark in student.steps
        if mark.comment or (mark.points < mark.max_points and mark.manual_points is None)
    ]
    if student.late_penalty:
        lines.append(say(language, "page.late", days=student.days_late, points=points_text(student.late_penalty)))
    score = f"{points_text(student.score or 0)} / {points_text(student.max_score)}"
    return say(language, "page.lms_comment", title=results.title, score=score, mistakes="; ".join(lines)).strip()


def fill_in(results: Results, path: Path, column: str = "", scale: bool = True) -> tuple[bytes, list[str]]:
    """The file with its grades filled in, and what the instructor should know before uploading it."""
    listing, delimiter = open_class_list(path)
    grades, comments = _grade_column(listing, column, results.title), listing.columns.get("comment")
    matches, warnings = match_students(results, listing)
    if not matches:
        raise GraderError(
            f"No graded student is in {path}. Check that it is this course's, and that it has the students' ids."
        )
    edits: Edits = {}
    notes = {
        (
            f"Filled in {len(matches)} of {len(listing.people)} rows, in the column "
            f"“{listing.sheet.at(listing.header_row, grades)}”."
        ): None
    }
    for person, student in matches.items():
        score, maximum = student.score or 0.0, _maximum(listing, grades, person.row)
        if scale and maximum and student.max_score and maximum != student.max_score:
            score *= maximum / student.max_score
            notes[
                (
                    f"Scores were scaled from {points_text(student.max_score)} to the file's {points_text(maximum)} "
                    "points (--no-scale keeps them)."
                )
            ] = None
        if listing.sheet.at(person.row, grades) == "EX":
            warnings.append(f"{person.id} is excused in the file, and was left so.")
            continue
        edits[person.row, grades] = to_decimals(score, 2)
        # A comment that the instructor wrote in the course system stays.
        if (
            comments is not None
            and listing.sheet.at(person.row, comments).lstrip("'").partition(f"{results.title}: ")[0] == ""
        ):
            edits[person.row, comments] = summary_comment(results, student)
    data = read_bytes(path)
    return edit_delimited(data, delimiter, edits) if delimiter else edit_workbook(data, listing.sheet.name, edits), [
        *notes,
        *warnings,
    ]
