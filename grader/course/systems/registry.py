"""The course systems, and which of them a file comes from."""

from collections.abc import Sequence

from grader.course.systems.blackboard import Blackboard
from grader.course.systems.brightspace import Brightspace
from grader.course.systems.canvas import Canvas
from grader.course.systems.manaba import Manaba
from grader.course.systems.moodle import Moodle
from grader.course.systems.origins import Origin, ids_in, ids_in_path
from grader.course.systems.plain import Plain
from grader.course.systems.system import CourseSystem
from grader.course.systems.teams import Teams
from grader.model.results.model import Account
from grader.reading.files.archives import is_zip_name

_CANVAS, _MOODLE, _BLACKBOARD, _BRIGHTSPACE, _MANABA = Canvas(), Moodle(), Blackboard(), Brightspace(), Manaba()
# In each order, the system that is easiest to mistake comes last.
BY_DOWNLOAD = (_MOODLE, _BLACKBOARD, _BRIGHTSPACE, _MANABA, _CANVAS, Teams())
BY_CLASS_LIST = (_CANVAS, _MOODLE, _BRIGHTSPACE, _MANABA, _BLACKBOARD, Plain())
WITH_EXPORT = [system for system in BY_CLASS_LIST if system in BY_DOWNLOAD]
_BY_NAME = {system.name: system for system in BY_DOWNLOAD}


def system_of(account: Account) -> CourseSystem:
    return _BY_NAME.get(account.system) or CourseSystem()


def origin_of(parts: Sequence[str], outer_folder: str = "") -> Origin:
    """`parts` is the path below what the instructor named; `outer_folder` counts only if a course system made it."""
    for part in (outer_folder, *parts):
        is_last = part is parts[-1]
        is_file = is_last or is_zip_name(part)
        for system in BY_DOWNLOAD:
            if origin := system.origin_in_name(part, is_file):
                return origin if origin.ids or is_last else origin._replace(ids=ids_in(parts[-1]))
    by_path = (system.origin_in_path(parts) for system in BY_DOWNLOAD)
    return next(filter(None, by_path), None) or Origin(ids=ids_in_path(parts))
