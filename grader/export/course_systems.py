"""Fills in the grades and comments of a file that the instructor exported from their course system."""

import re
from pathlib import Path

from grader.course.class_lists import ClassList, class_list_in
from grader.course.tables import open_table, read_bytes
from grader.errors import GraderError
from grader.export.editing import Edits, edit_delimited, edit_workbook
from grader.export.matching import match_students
from grader.language import say
from grader.language.figures import points_text
from grader.layouts.headings import squeezed
from grader.results.model import Results, Student

_GRADE_HEADINGS = {
    "canvas": r".*\(\d+\)",
    "moodle": r"Grade|評点",
    "blackboard": r".*\|\s*\d+",
    "brightspace": r".* Points Grade\b.*",
    "manaba": r"#? ?合計点",
    "plain": r"(?i)grade|score|points|評点|点数|得点",
}
_COMMENT_HEADINGS = ("feedbackcomments", "フィードバックコメント", "講評", "feedbacktolearner", "feedbacktouser")


def open_class_list(path: Path) -> tuple[ClassList, str]:
    """The list and, for a text file, its delimiter."""
    book = open_table(path)
    listing = class_list_in(book)
    if listing is None:
        raise GraderError(
            f"{path} is not a known export. Use the gradebook file of Canvas, Moodle, Blackboard, Brightspace "
            "or manaba, unchanged."
        )
    return listing, book.delimiter


def _grade_column(listing: ClassList, wanted: str, title: str) -> int:
    header = listing.sheet.rows[listing.header_row]
    items = {
        column: text
        for column, text in header.items()
        if re.fullmatch(_GRADE_HEADINGS[listing.system], text, re.DOTALL)
    }
    if not wanted and len(items) == 1:
        return next(iter(items))
    name = squeezed(wanted or title)
    for fitting in (
        [column for column, text in header.items() if wanted and text == wanted],
        [
            column
            for column, text in items.items()
            if squeezed(re.split(r" \(\d+\)$| ?\[Total| ?\||Points Grade", text)[0]) == name
        ],
        [column for column, text in items.items() if wanted and name in squeezed(text)],
    ):
        if len(fitting) == 1:
            return fitting[0]
    choices = "\n".join(f"  {text}" for text in (items or header).values())
    raise GraderError(f"It is not clear which column takes the grades. Name one with --column:\n{choices}")


def _maximum(listing: ClassList, column: int, row: int) -> float | None:
    """The score that the course system counts as full marks."""
    sheet, top = listing.sheet, listing.header_row
    if listing.system == "canvas":
        text = next(
            (sheet.at(at, column) for at in (top + 1, top + 2, top + 3) if sheet.at(at, 0) == "Points Possible"), ""
        )
    elif (own := listing.column("maximumgrade", "最大評点")) is not None:
        text = sheet.at(row, own)
    else:
        text = "".join(re.findall(r"(?:Total Pts:|MaxPoints:)(?: up to)? ?([\d.,]+)", sheet.at(top, column))[:1])
    number = re.sub(r"[.,](?=\d{3}(?!\d))", "", text).replace(",", ".")
    return float(number) or None if re.fullmatch(r"\d+(\.\d+)?", number) else None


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
    grades, comments = _grade_column(listing, column, results.title), listing.column(*_COMMENT_HEADINGS)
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
        edits[person.row, grades] = round(score, 2)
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
