"""Moodle: the submissions' zip, the grading worksheet, and the zip of feedback files."""

import io
import re
from collections.abc import Callable
from typing import ClassVar
from zipfile import ZIP_DEFLATED, ZipFile

from grader.common.errors import GraderError
from grader.course.systems.origins import Origin, ids_in
from grader.course.systems.system import ClassList, CourseSystem, Enrolled
from grader.model.results.model import Account, Student
from grader.reading.cells.grid import Cells

_ENTRY_NAME = re.compile(r"(?P<name>.*)_(?P<participant>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)")


class Moodle(CourseSystem):
    name, title = "moodle", "Moodle"
    headings: ClassVar = {
        "id": ("idnumber", "idナンバ"),
        "account": ("identifier", "id"),
        "login": ("username", "ユーザ名"),
        "time": ("lastmodifiedsubmission", "最終更新日時提出"),
        "comment": ("feedbackcomments", "フィードバックコメント"),
        "maximum": ("maximumgrade", "最大評点"),
    }
    grade_heading = re.compile("Grade|評点")

    def origin_in_name(self, name: str, is_file: bool) -> Origin | None:
        if not (found := _ENTRY_NAME.fullmatch(name)):
            return None
        login, _, person = found["name"].partition(" ")
        if person and login.isascii() and ids_in(login):  # some sites put the login before the name
            return Origin(Account(self.name, found["participant"], person), (login,))
        return Origin(Account(self.name, found["participant"], found["name"]), ids_in(found["file"]))

    def heads_its_list(self, words: set[str], header: Cells) -> bool:
        return {"identifier", "grade"} <= words or {"id", "評点"} <= words

    def person_in(self, listing: ClassList, person: Enrolled) -> Enrolled:
        return person._replace(account="".join(filter(str.isdecimal, person.account)))  # "Participant 12"


def feedback_zip(
    students: list[Student], in_worksheet: dict[Enrolled, Student], page_of: Callable[[Student], bytes]
) -> tuple[bytes, list[str]]:
    """What Moodle takes under "Upload multiple feedback files in a zip", and a warning for each student left out.

    It finds a student by participant number, known from its download or else from its grading worksheet.
    """
    marked = [student for student in students if student.steps]
    numbers = {each.identity: each.account.id for each in marked if each.account and each.account.system == Moodle.name}
    numbers |= {student.identity: person.account for person, student in in_worksheet.items()}
    if not numbers:
        raise GraderError(
            "No student's Moodle participant number is known. Grade Moodle's own zip, or add --worksheet FILE."
        )
    buffer, warnings, used = io.BytesIO(), [], set()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        for student in marked:
            number = numbers.get(student.identity)
            if number is None or number in used:
                warnings.append(
                    f"{student.id} {student.name} has no Moodle participant number of their own, and was left out."
                )
                continue
            used.add(number)
            # Moodle splits the name at underscores, and skips one that starts with a dot or a tilde.
            name = " ".join(re.sub(r"[\W_]", " ", student.name).split()) or "Participant"
            archive.writestr(f"{name}_{number}_assignsubmission_file/feedback.html", page_of(student))
    return buffer.getvalue(), warnings
