"""Brightspace: an assignment folder's download, and the grades' CSV."""

import re
from typing import ClassVar

from grader.course.systems.origins import HandedFile, Origin, ids_in
from grader.course.systems.system import ClassList, CourseSystem
from grader.model.results.model import Account
from grader.reading.cells.grid import Cells

_ENTRY_NAME = re.compile(
    r"(?P<user>\d+)-\d+ - (?P<name>.+?) ?- (?P<time>[^-]*\b20\d\d\b[^-]*?|20\d\d-\d\d-\d\d[^-]*?)(?: - (?P<file>.+))?"
)
_NOT_POINTS = re.compile(
    r" (?:Text Grade|Scheme Symbol|Weighted Grade|Numerator|Denominator)\b|<(?:PassFail|SelectBox)"
)
_MAXIMUM = re.compile(r"MaxPoints: ?([\d.,]+)")


class Brightspace(CourseSystem):
    name, title = "brightspace", "Brightspace"
    headings: ClassVar = {"id": ("orgdefinedid",)}
    keeps_accounts = True
    grade_heading = re.compile(r"(?P<title>.*?) Points Grade\b.*", re.DOTALL)

    def origin_in_name(self, name: str, is_file: bool) -> Origin | None:
        if not (found := _ENTRY_NAME.fullmatch(name)):
            return None
        ids = ids_in(found["name"])
        person = " ".join(word for word in found["name"].split() if word not in (*ids, "-"))
        account = Account(self.name, found["user"], person)
        return Origin(account, ids or ids_in(found["file"] or ""), time=found["time"])

    def own_files(self, files: list[HandedFile]) -> set[str]:
        """Its index, in a folder above the students'."""
        paths = [
            source.name.split("/") for source, origin in files if origin.account and origin.account.system == self.name
        ]
        indexes = {"/".join([*path[:depth], "index.html"]) for path in paths for depth in range(len(path))}
        return {source.name for source, origin in files if source.name in indexes and not origin.account}

    def heads_its_list(self, words: set[str], header: Cells) -> bool:
        return bool(words & {"orgdefinedid", "endoflineindicator"})

    def takes_points(self, listing: ClassList, column: int) -> bool:
        return not _NOT_POINTS.search(listing.sheet.at(listing.header_row, column))

    def maximum(self, listing: ClassList, column: int, row: int) -> str:
        found = _MAXIMUM.search(listing.sheet.at(listing.header_row, column))
        return found[1] if found else super().maximum(listing, column, row)
