"""What a course system's module provides. Each overrides what its system does."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import ClassVar, NamedTuple

from grader.course.systems.origins import HandedFile, Origin
from grader.model.results.model import Account
from grader.reading.cells.grid import Cells, Sheet


class Enrolled(NamedTuple):
    id: str
    name: str = ""
    email: str = ""
    section: str = ""
    account: str = ""
    """The number or user name under which the course system files their work."""
    login: str = ""
    has_student_id: bool = True
    time: datetime | None = None
    row: int = 0


class ClassList(NamedTuple):
    system: "CourseSystem"
    sheet: Sheet
    header_row: int
    columns: dict[str, int]
    """By role; see `CourseSystem.headings`."""
    people: list[Enrolled]

    def at(self, row: int, role: str) -> str:
        return self.sheet.at(row, self.columns[role]) if role in self.columns else ""


class CourseSystem:
    name: ClassVar[str]
    """As `results.json` has it."""
    title: ClassVar[str]

    # Its download

    def origin_in_name(self, name: str, is_file: bool) -> Origin | None:
        """What one folder's or file's name says, if this system made it."""
        return None

    def origin_in_path(self, parts: Sequence[str]) -> Origin | None:
        """For a system whose single names say nothing."""
        return None

    def own_files(self, files: list[HandedFile]) -> set[str]:
        """The names of the files that the system put in, and no student."""
        return set()

    def is_its_list(self, file_name: str) -> bool:
        """Whether a file of the download is a class list, with the names and times that the folders lack."""
        return False

    def logins_behind(self, account: Account) -> list[str]:
        """For a system that files work by user name, those that `account` may be, the likeliest first."""
        return []

    # Its class list

    headings: ClassVar[dict[str, tuple[str, ...]]] = {}
    """Squeezed headings, by role: id, account, login, name, time, role, comment and maximum."""

    def heads_its_list(self, words: set[str], header: Cells) -> bool:
        """`words` are the header's squeezed headings."""
        return False

    def person_in(self, listing: ClassList, person: Enrolled) -> Enrolled | None:
        """The student in a row that reads as `person`, or None if it is no student's."""
        return person

    # Its export

    grade_heading: ClassVar[re.Pattern[str]]
    """The heading of a column of grades. Any group `title` is the assignment's name."""

    def maximum(self, listing: ClassList, column: int, row: int) -> str:
        """The score that the system counts as full marks, as the file writes it."""
        return listing.at(row, "maximum")
