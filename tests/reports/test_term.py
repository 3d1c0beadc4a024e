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
