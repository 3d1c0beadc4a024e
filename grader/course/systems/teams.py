"""Microsoft Teams: folders of student, assignment and version. It has no class list."""

import re
from collections.abc import Sequence

from grader.course.systems.origins import Origin, ids_in_path
from grader.course.systems.system import CourseSystem
from grader.model.results.model import Account

_VERSION_FOLDER = re.compile(r"(?:バージョン|Version) ?(\d{1,4})")


class Teams(CourseSystem):
    name, title = "teams", "Teams"

    def origin_in_path(self, parts: Sequence[str]) -> Origin | None:
        if len(parts) < 4 or not (version := _VERSION_FOLDER.fullmatch(parts[-2])):
            return None
        return Origin(Account(self.name, parts[-4], parts[-4]), ids_in_path(parts), attempt=int(version[1]))
