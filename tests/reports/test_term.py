from pathlib import Path

import openpyxl
import pytest

import grader
from tests.classes import form, moodle_zip, participant, response, worksheet
from tests.commands import run
from tests.sheets import RIGHT, rubric, sheet_rows, table, write


def term(*weeks, options=()):
    """Each week is the arguments of one run. Gives each row's id and total."""
    for number, week in enumerate(weeks):
        grader.grade(rubric(), output=f"week{number}", **week)
    run("export", "term", *(f"week{number}" for number in range(len(weeks))), "-o", "term.xlsx", *options)
    return [(row[0], row[-2]) for row in sheet_rows("term.xlsx", "Term", data_only=True)[1:]]


def week(name, headings, *cells):
    return {"paths": form(headings, response(*cells), path=name)}


def test_one_student_under_another_sign_each_week():
    assert term(
        week("a.csv", ["Email Address"], "hana@example.com"),
        week("b.csv", ["Student ID", "Email Address"], "0412", "hana@example.com"),
        week("c.csv", ["Student ID"], "412"),
    ) == [("0412", 1)]


def test_namesakes_stay_apart():
    first, second = (week(f"{each}.csv", ["Student ID", "Name"], each, "佐藤 花") for each in ("0412", "0414"))
    assert term(first, second) == [("0412", 0.5), ("0414", 0.5)]


def test_participant_numbers_that_change_between_assignments():
    weeks = [
        {
            "paths": moodle_zip({f"Hana Sato_{hana}": table(name="Hana Sato")}, f"{hana}.zip"),
            "roster": worksheet(participant(hana, "Hana Sato"), participant(noah, "Noah Absent"), path=f"{hana}.csv"),
        }
        for hana, noah in ((1, 2), (2, 7))
    ]
    assert term(*weeks) == [("0412", 1), ("noah@example.com", 0)]


@pytest.mark.parametrize(
    ("options", "is_excused", "total"),
    [
        (("--weights", "1,1,2"), False, (7 + 3 + 2 * 5) / 7 / 4),
        (("--weights", "1,1,2"), True, (7 + 2 * 5) / 7 / 3),
        (("--drop-lowest", "1"), False, (7 + 5) / 7 / 2),
        (("--drop-lowest", "1"), True, 1),
    ],
)
def test_dropped_and_excused_work(options, is_excused, total):
    weeks = [{"paths": write(f"{right}.csv", table(**dict.fromkeys(list(RIGHT)[right:], "")))} for right in (7, 3, 5)]
    if is_excused:
        weeks[1]["overrides"] = write("o.csv", "student,problem,step,points\n0412,,,EX")
    assert term(*weeks, options=options) == [("0412", pytest.approx(total))]


def test_a_classmates_id_in_one_week_moves_no_grade():
    headings = ["Student ID", "Email Address"]
    first = form(headings, response("0412", "hana@example.com"), response("0413", "ren@example.com"), path="a.csv")
    assert term({"paths": first}, week("b.csv", headings, "0413", "hana@example.com")) == [("0412", 1), ("0413", 0.5)]


def test_an_id_within_an_address():
    assert term(week("a.csv", ["Student ID"], "26M0412"), week("b.csv", ["Email"], "26m0412@example.ac.jp")) == [
        ("26M0412", 1)
    ]


def test_a_term_gradebook_that_was_edited_is_kept():
    term(week("a.csv", ["Student ID"], "0412"))
    run("export", "term", "week0", "-o", "term.xlsx")
    assert not Path("term-earlier-1.xlsx").exists()
    openpyxl.load_workbook("term.xlsx").save("term.xlsx")
    edited = Path("term.xlsx").read_bytes()
    run("export", "term", "week0", "-o", "term.xlsx")
    assert Path("term-earlier-1.xlsx").read_bytes() == edited
    assert "own files" in run("export", "csv", "week0", "-o", "week0/gradebook.xlsx", expect=2).stderr
