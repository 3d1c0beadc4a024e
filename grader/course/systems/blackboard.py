"""Blackboard: the assignment's file download, and the Grade Center's."""

import re
from typing import ClassVar

from grader.course.systems.origins import HandedFile, Origin, ids_in
from grader.course.systems.system import ClassList, CourseSystem
from grader.model.results.model import Account
from grader.reading.cells.grid import Cells

_ENTRY_NAME = re.compile(r".+_(?P<user>[^_]+)_attempt_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)")
_DISPLAY = re.compile(r"Total Pts:(?: up to)? ?[\d.,]+ ([^\]]+)\]")
_MAXIMUM = re.compile(r"Total Pts:(?: up to)? ?([\d.,]+)")


class Blackboard(CourseSystem):
    name, title = "blackboard", "Blackboard"
    headings: ClassVar = {
        "id": ("studentid", "学生id"),
        "account": ("username",),
        "comment": ("feedbacktolearner", "feedbacktouser"),
    }
    keeps_accounts = True
    grade_heading = re.compile(r"(?P<title>.*?)(?:\[Total.*|\|.*)?\|\s*\d+", re.DOTALL)

    def origin_in_name(self, name: str, is_file: bool) -> Origin | None:
        if not (found := _ENTRY_NAME.fullmatch(name)):
            return None
        account = Account(self.name, found["user"], prefix=name[: found.start("user")])
        return Origin(account, ids_in(found["file"] or "") or ids_in(found["user"]), time=found["time"])

    def own_files(self, files: list[HandedFile]) -> set[str]:
        """Its receipt for each attempt."""
        names = (each.source.name for each in files if each.source.name.endswith(".txt"))
        return {
            name for name in names if (found := _ENTRY_NAME.fullmatch(name.rpartition("/")[2])) and not found["file"]
        }

    def logins_behind(self, account: Account) -> list[str]:
        """A user name may hold underscores too, so the longest that the file's name ends in."""
        words = (account.prefix + account.id).split("_")
        return ["_".join(words[at:]) for at in range(len(words))]

    def heads_its_list(self, words: set[str], header: Cells) -> bool:
        return "username" in words and bool(words & {"lastname", "availability"})

    def takes_points(self, listing: ClassList, column: int) -> bool:
        display = _DISPLAY.search(listing.sheet.at(listing.header_row, column))
        return display is None or display[1] == "Score"

    def maximum(self, listing: ClassList, column: int, row: int) -> str:
        found = _MAXIMUM.search(listing.sheet.at(listing.header_row, column))
        return found[1] if found else super().maximum(listing, column, row)
