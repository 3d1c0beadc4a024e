"""manaba: a report's download, with the list that stands beside its folders and takes the grades."""

import re
from typing import ClassVar

from grader.course.systems.origins import Origin
from grader.course.systems.system import ClassList, CourseSystem, Enrolled
from grader.model.results.model import Account
from grader.reading.cells.grid import Cells

_FOLDER_NAME = re.compile(r"(?P<first>[A-Za-z0-9_.-]+)@(?P<second>[A-Za-z0-9_-]+)(?:@.+)?")
_STUDENT_ROLE = "履修生"


class Manaba(CourseSystem):
    name, title = "manaba", "manaba"
    headings: ClassVar = {"login": ("ユーザid",), "time": ("提出日時",), "role": ("ロール",), "comment": ("講評",)}
    grade_heading = re.compile("#? ?合計点")

    def origin_in_name(self, name: str, is_file: bool) -> Origin | None:
        if not (found := _FOLDER_NAME.fullmatch(name)):
            return None
        # Sites differ in whether the student number or the login comes first.
        ids = sorted(found.groups(), key=lambda each: -sum(map(str.isdigit, each)))
        return Origin(Account(self.name, f"{found['first']}@{found['second']}"), tuple(ids), official=True)

    def is_its_list(self, file_name: str) -> bool:
        return file_name in ("reportlist.xls", "reportlist.xlsx")

    def heads_its_list(self, words: set[str], header: Cells) -> bool:
        return {"学籍番号", "ロール"} <= words

    def person_in(self, listing: ClassList, person: Enrolled) -> Enrolled | None:
        return person if listing.at(person.row, "role") == _STUDENT_ROLE else None
