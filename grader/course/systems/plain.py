"""No system: the instructor's own list, with a column of student ids."""

import re
from typing import ClassVar

from grader.course.systems.system import ClassList, CourseSystem, Enrolled
from grader.reading.cells.grid import Cells
from grader.reading.layouts.headings import columns_by_role


class Plain(CourseSystem):
    name, title = "plain", "a plain list"
    headings: ClassVar = {"time": ("submitted", "submittedat")}
    grade_heading = re.compile("grade|score|points|評点|点数|得点", re.IGNORECASE)

    def heads_its_list(self, words: set[str], header: Cells) -> bool:
        return "student" in columns_by_role(header) or "idナンバ" in words

    def person_in(self, listing: ClassList, person: Enrolled) -> Enrolled:
        """No system vouches for a login here, so it does not stand in for a missing id."""
        return person if person.has_student_id else person._replace(login="")
