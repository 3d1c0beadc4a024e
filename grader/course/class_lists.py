"""Finds the people in a class list: a plain roster, or a course system's own gradebook export."""

import re
from datetime import datetime
from typing import NamedTuple

from grader.cells.grid import Cells, Sheet, Workbook
from grader.files.times import read_time
from grader.layouts.headings import columns_by_role, squeezed
from grader.layouts.submission import clean_id, clean_name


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
    system: str
    sheet: Sheet
    header_row: int
    people: list[Enrolled]

    def column(self, *headings: str) -> int | None:
        return _column(self.sheet.rows[self.header_row], headings)


def _column(header: Cells, headings: tuple[str, ...]) -> int | None:
    columns = {squeezed(text): column for column, text in reversed(header.items())}
    return next((columns[heading] for heading in headings if heading in columns), None)


def _system(header: Cells) -> str:
    words = set(map(squeezed, header.values()))
    if (
        "id" in words
        and words & {"student", "lastname"}
        and "section" in words
        and (words & {"sisuserid", "sisloginid"} or any(re.search(r"\(\d+\)$", text) for text in header.values()))
    ):
        return "canvas"
    if {"identifier", "grade"} <= words or {"id", "評点"} <= words:
        return "moodle"
    if words & {"orgdefinedid", "endoflineindicator"}:
        return "brightspace"
    if {"学籍番号", "ロール"} <= words:
        return "manaba"
    if "username" in words and words & {"lastname", "availability"}:
        return "blackboard"
    return "plain" if "student" in columns_by_role(header) or "idナンバ" in words else ""


def _people(sheet: Sheet, header_row: int, system: str) -> list[Enrolled]:
    header = sheet.rows[header_row]
    roles = {role: columns[0] for role, columns in columns_by_role(header).items()}
    id_headings = {
        "canvas": ("sisuserid",),
        "moodle": ("idnumber", "idナンバ"),
        "brightspace": ("orgdefinedid",),
        "blackboard": ("studentid", "学生id"),
    }
    account_headings = {"canvas": ("id",), "moodle": ("identifier", "id"), "blackboard": ("username",)}
    places = {
        "id": _column(header, id_headings[system])
        if system in id_headings
        else roles.get("student", _column(header, ("idナンバ",))),
        "account": _column(header, account_headings.get(system, ())),
        "login": _column(header, ("sisloginid", "username", "ユーザid", "ユーザ名")),
        "name": _column(header, ("student",))
        if system == "canvas"
        else roles.get("name", _column(header, ("フルネーム", "名称"))),
        "first": _column(header, ("firstname", "名")),
        "last": _column(header, ("lastname", "surname", "姓")),
        "email": roles.get("email"),
        "section": roles.get("section"),
        "time": _column(header, ("lastmodifiedsubmission", "最終更新日時提出", "提出日時", "submitted", "submittedat")),
        "role": _column(header, ("ロール",)),
    }
    people = []
    for row, cells in sheet.rows.items():
        cell = {name: "" if column is None else cells.get(column, "") for name, column in places.items()}
        if row <= header_row or cells == header or (system == "manaba" and cell["role"] != "履修生"):
            continue
        student, login, account = (clean_id(cell[name].lstrip("#")) for name in ("id", "login", "account"))
        account = re.sub(r"\D", "", account) if system == "moodle" else account
        given_first = (cell["first"], cell["last"]) if cell["last"].isascii() else (cell["last"], cell["first"])
        name = clean_name(cell["name"] or " ".join(given_first).strip())
        if system == "canvas" and (not account or (name in ("Student, Test", "Test Student") and not student)):
            continue
        if squeezed(identity := student or (login or account if system != "plain" else "")):
            time = read_time(cell["time"]) if cell["time"] else None
            people.append(
                Enrolled(
                    identity, name, str(cell["email"]), str(cell["section"]), account, login, bool(student), time, row
                )
            )
        elif name:
            people.append(Enrolled("", name, row=row))
    return people


def class_list_in(book: Workbook) -> ClassList | None:
    for sheet in book.visible:
        headers = [(row, system) for row, cells in list(sheet.rows.items())[:30] if (system := _system(cells))]
        if headers:
            row, system = headers[0]
            return ClassList(system, sheet, row, _people(sheet, row, system))
    return None
