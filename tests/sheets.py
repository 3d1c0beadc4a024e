"""Builds the files that tests hand in. Paths are relative to the test's own folder."""

import csv
import io
from functools import cache
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl

import grader

HEADER = ["student", "name", "problem", "step", "answer"]
# report07, as printed in a handed-in report
RIGHT = {
    "T": "491 N·m",
    "M": "392 N·m",
    "Te": "628 N·m",
    "Me": "510 N·m",
    "d_shear": "42 mm",
    "d_bending": "46 mm",
    "d": "50 mm",
}
VARY = 'vary = { m = { from = "150 kg", to = "400 kg", step = "5 kg" }, L = ["600 mm", "800 mm"] }'
shipped = cache(grader.load_rubric)


def write(path, content):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def rubric(top="", problem="", tail="", path="hoist.toml"):
    """The hoist shaft at 2 points a step, 14 in all."""
    steps = "\n".join(f"{step} = {{ points = 2 }}" for step in RIGHT)
    return write(
        path,
        "format = 1\ntitle = "
        f'"Hoist"\n{top}\n[problems.hoist_shaft]\n{problem}\n[problems.hoist_shaft.steps]\n{steps}\n{tail}',
    )


def rows_for(student="0412", name="佐藤 花", **changed):
    return [[student, name, "hoist_shaft", step, answer] for step, answer in (RIGHT | changed).items()]


def csv_bytes(rows, encoding="utf-8", delimiter=","):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(rows)
    return buffer.getvalue().encode(encoding)


def table(student="0412", name="佐藤 花", **changed):
    return csv_bytes([HEADER, *rows_for(student, name, **changed)])


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def xlsx_bytes(book_or_rows):
    buffer = io.BytesIO()
    (book_of(book_or_rows) if isinstance(book_or_rows, list) else book_or_rows).save(buffer)
    return buffer.getvalue()


def zip_bytes(entries):
    buffer = io.BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def filled(sheet_bytes, answers, student=None):
    """A handed-out sheet with its yellow cells filled in."""
    book = openpyxl.load_workbook(io.BytesIO(sheet_bytes))
    for row in book.active.iter_rows():
        if row[0].value in ("Student ID", "学籍番号") and student is not None:
            row[1].value = student
        elif row[0].value not in ("Given", "条件") and row[1].value in answers:
            answer = answers[row[1].value]
            row[3].value = answer[0] if isinstance(answer, tuple) else answer
            if isinstance(answer, tuple):
                row[4].value = answer[1]
    return book


def graded(content, name="sheet.xlsx", against="report07", **options):
    return grader.grade(shipped(against) if isinstance(against, str) else against, write(name, content), **options)


def only_student(content, name="sheet.xlsx", against="report07"):
    results = graded(content, name, against)
    assert results.rejected == []
    (student,) = results.students
    return student


def reason(content, name="sheet.xlsx", against="report07"):
    results = graded(content, name, against)
    assert results.students == []
    (rejection,) = results.rejected
    return rejection.reason


def marks(student):
    return {mark.step: mark for mark in student.steps}


def sheet_rows(path, name, **options):
    return [list(row) for row in openpyxl.load_workbook(path, **options)[name].iter_rows(values_only=True)]
