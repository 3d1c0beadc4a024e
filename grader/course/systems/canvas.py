"""Canvas: the submissions' zip, and the gradebook's CSV."""

import re
from typing import ClassVar

from grader.course.systems.origins import Origin, ids_in
from grader.course.systems.system import ClassList, CourseSystem, Enrolled
from grader.model.results.model import Account
from grader.reading.cells.grid import Cells

_FILE_NAME = re.compile(
    r"(?!(?:report|hw|kadai|課題|レポート)\d*_)"  # a student's own name for a file can look the same
    r"(?:(?P<name>[^A-Z ]+?)(?P<late>_LATE|_late)?_(?P<user>[1-9]\d*)"
    r"|(?P<late_anonymous>LATE_)?anon_(?P<anonymous>[A-Za-z0-9]{5}))"
    r"_(?:[1-9]\d*_(?P<file>.+)|(?:text|link)\.html)"
)
_TEST_STUDENT = ("Student, Test", "Test Student")


class Canvas(CourseSystem):
    name, title = "canvas", "Canvas"
    headings: ClassVar = {"id": ("sisuserid",), "account": ("id",), "login": ("sisloginid",), "name": ("student",)}
    keeps_accounts = True
    grade_heading = re.compile(r"(?P<title>.*)\(\d+\)", re.DOTALL)

    def origin_in_name(self, name: str, is_file: bool) -> Origin | None:
        if not is_file or not (found := _FILE_NAME.fullmatch(name)):
            return None
        account = Account(self.name, found["user"] or found["anonymous"], found["name"] or "")
        return Origin(account, ids_in(found["file"] or ""), late=bool(found["late"] or found["late_anonymous"]))

    def heads_its_list(self, words: set[str], header: Cells) -> bool:
        names_people = {"id", "section"} <= words and bool(words & {"student", "lastname"})
        has_grades = any(map(self.grade_heading.fullmatch, header.values()))
        return names_people and (has_grades or bool(words & {"sisuserid", "sisloginid"}))

    def person_in(self, listing: ClassList, person: Enrolled) -> Enrolled | None:
        is_test_student = person.name in _TEST_STUDENT and not person.has_student_id
        return person if person.account and not is_test_student else None

    def takes_points(self, listing: ClassList, column: int) -> bool:
        """A total has "(read only)", in the user's language, for its maximum."""
        return not self.maximum(listing, column, 0).startswith("(")

    def is_locked(self, listing: ClassList, column: int, row: int) -> bool:
        return listing.sheet.at(row, column) == "N/A"  # not assigned, or still anonymous

    def maximum(self, listing: ClassList, column: int, row: int) -> str:
        sheet, under_header = listing.sheet, range(listing.header_row + 1, listing.header_row + 4)
        return next(
            (sheet.at(at, column) for at in under_header if "Points Possible" in sheet.rows.get(at, {}).values()), ""
        )
