"""Builds what a class hands in: forms, rosters, and Moodle's downloads in the shape that version 4.3 writes."""

import csv
import io

import openpyxl

from grader.reports.export.filling import fill_in
from tests.sheets import RIGHT, csv_bytes, write, zip_bytes

ROSTER = (
    "student,name,email\n0412,佐藤 花,hana@example.com\n0413,Ren Ito,ren@example.com\n0414,Maya Okafor,maya@example.com"
)
DUE = '[late]\ndue = 2026-12-10T23:59:00+09:00\nper_day = "1 point"\n'
REVIEW_COLUMNS = {"student": 0, "step": 3, "answer": 4, "reason": 5, "points": 8, "comment": 9, "seen": 10}


def roster(text=ROSTER):
    return write("roster.csv", text)


def response(*first, **changed):
    return [*first, *(RIGHT | changed).values()]


def form(headings, *responses, path="form.csv"):
    return write(path, csv_bytes([[*headings, *RIGHT], *responses]))


def by_id(results):
    return {student.id: student for student in results.students}


def scores(results):
    return {student.id: student.score for student in results.students}


def flagged(results):
    return [student.id for student in results.students if student.review]


def worksheet(*people, path="worksheet.csv"):
    usual = {
        "Identifier": "",
        "Full name": "",
        "Email address": "",
        "Status": "Submitted for grading",
        "Grade": "",
        "Maximum Grade": "14.00",
        "Grade can be changed": "Yes",
        "Last modified (submission)": "Thursday, 10 December 2026, 9:59 PM",
        "Feedback comments": "",
    }
    rows = [usual | person for person in people]
    return write(path, csv_bytes([rows[0], *(row.values() for row in rows)], "utf-8-sig"))


def participant(number, name, more=()):
    email = f"{name.split()[0].lower()}@example.com"
    return {"Identifier": f"Participant {number}", "Full name": name, "Email address": email, **dict(more)}


def moodle_zip(sheets, path="download.zip"):
    """`sheets` is by folder, such as `Ren Ito_2`."""
    return write(path, zip_bytes({f"{name}_assignsubmission_file/a.csv": data for name, data in sheets.items()}))


def exported(results, path, heading="Grade", **options):
    """One column of the filled-in file, and all that is said about it."""
    data, said = fill_in(results, path, **options)
    rows = csv.DictReader(io.StringIO(data.decode("utf-8-sig")))
    return [row[heading] for row in rows if "Points Possible" not in row.get("Student", "")], "\n".join(said)


def edit_review(where=None, book="out/gradebook.xlsx", **typed):
    """Types in the first row of the Review sheet that has a cell with the words `where`, or else in a new row."""
    workbook = openpyxl.load_workbook(book)
    sheet = workbook.worksheets[3]
    rows = (cell.row for row in sheet.iter_rows(min_row=2, max_col=10) for cell in row if where in str(cell.value))
    number = next(rows) if where else sheet.max_row + 1
    for role, value in typed.items():
        sheet.cell(number, REVIEW_COLUMNS[role] + 1).value = value
    workbook.save(book)
