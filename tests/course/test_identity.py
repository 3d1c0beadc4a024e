"""Right answers are worth 14, and a blank `d` makes that 12."""

import pytest

import grader
from tests.classes import by_id, edit_review, exported, flagged, form, response, roster, scores
from tests.sheets import RIGHT, csv_bytes, rubric, table, write

CANVAS = "Student,ID,SIS User ID,Section,Hoist (1)\n佐藤 花,1,0412,A,\nRen Ito,2,0413,A,\n"


def grade(path, **options):
    return grader.grade(rubric(), path, **options)


@pytest.mark.parametrize(
    "hand_in",
    [
        lambda: form(["Student ID", "Email Address"], response("0412", "ren@example.com")),
        lambda: form(["Student ID", "Username"], response("0412", "REN@example.com")),
        lambda: write("a.csv", table("0412", "Ito, Ren")),
        lambda: write("0413_hw.csv", table("0412", "")),
    ],
)
def test_a_classmates_id_is_flagged_and_not_exported(hand_in):
    results = grade(hand_in(), roster=roster())
    assert flagged(results) == ["0412", "0413"]
    grades, said = exported(results, write("canvas.csv", CANVAS), "Hoist (1)")
    assert grades == ["", ""]
    assert "may be another student's work" in said


def test_the_export_checks_the_name_even_if_grading_had_no_roster():
    results = grade(form(["Student ID", "Name"], response("0412", "Ren Ito"), response("0413", "Ren Ito")))
    assert exported(results, write("canvas.csv", CANVAS), "Hoist (1)")[0] == ["", "14"]


@pytest.mark.parametrize(
    ("name", "email"),
    [("さとう はな", "hana@example.com"), ("Hana S.", "flower@example.org"), ("花　佐藤", "HANA@example.com")],
)
def test_a_nickname_or_a_private_address_is_no_doubt(name, email):
    path = form(["Student ID", "Name", "Email Address"], response("0412", name, email), path="report_20261210.csv")
    assert flagged(grade(path, roster=roster())) == []


def test_a_doubt_that_was_seen_is_exported():
    path = write("a.csv", table("0412", "Ren Ito"))
    grade(path, roster=roster(), output="out")
    edit_review("is not exported", seen="x")
    results = grade(path, roster=roster(), output="out")
    assert exported(results, write("canvas.csv", CANVAS), "Hoist (1)")[0] == ["14", ""]


def test_another_address_is_not_a_later_attempt():
    path = form(
        ["Timestamp", "Username", "Student ID"],
        response("2026/12/01 10:00", "hana@example.com", "0412"),
        response("2026/12/02 10:00", "ren@example.com", "0412", d=""),
    )
    results = grade(path)
    assert (scores(results), flagged(results)) == ({"0412": 14, "0412 #2": 12}, ["0412", "0412 #2"])


def test_ids_that_excel_rounded_are_restored_from_the_address():
    people = roster("student,email\n202700000011,a@example.com\n202700000012,b@example.com")
    path = form(
        ["Student ID", "Email Address"],
        response("2.027E+11", "a@example.com"),
        response("2.027E+11", "b@example.com", d=""),
    )
    results = grade(path, roster=people)
    assert (scores(results), flagged(results)) == ({"202700000011": 14, "202700000012": 12}, [])


def test_rounded_ids_with_no_other_sign_stay_apart_and_are_flagged():
    results = grade(
        form(
            ["Timestamp", "Student ID"],
            response("2026/12/01 10:00", "2.027E+11"),
            response("2026/12/02 10:00", "2.027E+11", d=""),
        )
    )
    assert sorted((each.score, each.withheld) for each in results.students) == [(12, True), (14, True)]


def test_a_roster_with_rounded_ids_is_refused():
    with pytest.raises(grader.GraderError, match="rounded the id"):
        grade(write("a.csv", table()), roster=roster("student,name\n2.027E+11,A"))


@pytest.mark.parametrize("extras", [("{} [Score]", "{} [Feedback]"), ("Points - {}", "Feedback - {}")])
def test_a_quizs_own_columns_are_neither_ids_nor_answers(extras):
    asked = {"Student ID": "0412", **RIGHT}
    headings = [each.format(question) for question in asked for each in ("{}", *extras)]
    cells = [each for answer in asked.values() for each in (answer, "0.00 / 1", "")]
    results = grade(
        write("quiz.csv", csv_bytes([["Timestamp", "Total score", *headings], ["2026/12/01 10:00", "0 / 8", *cells]]))
    )
    assert (scores(results), flagged(results)) == ({"0412": 14}, [])


def test_a_form_column_that_fits_no_step_is_listed():
    path = write("form.csv", "Timestamp,Student ID,T,dia\n2026/12/01 10:00,0412,491 N·m,50 mm")
    assert "“50 mm” was not marked" in by_id(grade(path))["0412"].notes[0]


KANA_ROSTER = "学籍番号,氏名,フリガナ\n0412,髙橋 花,タカハシ ハナ\n0413,伊藤 蓮,イトウ レン\n"
KANA_ROSTER += "0414,Maya Okafor,\n0415,William Smith,"


@pytest.mark.parametrize(
    "hand_in",
    [
        lambda: write("a.csv", table("0413", "たかはし はな")),
        lambda: write("a.csv", table("0413", "高橋花")),
        lambda: write("a.csv", table("0415", "Maya C. Okafor")),
        lambda: write("a.csv", table("0415", "Okafor")),
        lambda: write("レポート7_髙橋花.csv", table("0413", "")),
        lambda: form(["学籍番号", "姓", "名"], response("0413", "髙橋", "花")),
        lambda: form(["Student ID", "Email"], response("0413", "s0412@example.ac.jp")),
        lambda: form(["Dirección de correo", "Student ID"], response("0412@example.ac.jp", "0413")),
        lambda: write("a.csv", b"Email,0412@example.ac.jp\n" + table("0413", "")),
    ],
)
def test_weaker_signs_of_a_classmate(hand_in):
    results = grade(hand_in(), roster=roster(KANA_ROSTER))
    assert [each.withheld for each in results.students if each.steps] == [True]


@pytest.mark.parametrize(
    ("student", "first", "second", "score"),
    [
        ("0414", ("a@example.com", "Maya"), ("b@example.com", "Maya Okafor"), 12),
        ("0415", ("", "William Smith"), ("", "Bill Smith"), 12),
        ("0413", ("", "伊藤 蓮"), ("", "いとう れん"), 12),
        ("0413", ("", ""), ("", "Hana Takahashi"), 14),
    ],
)
def test_a_later_response_counts_only_if_it_is_the_same_students(student, first, second, score):
    responses = response("2026/12/01 10:00", student, *first), response("2026/12/02 10:00", student, *second, d="1 mm")
    found = by_id(grade(form(["Timestamp", "Student ID", "Email", "Name"], *responses), roster=roster(KANA_ROSTER)))
    assert (found[student].score, found[student].review) == (score, score == 14)


def test_a_quiz_in_another_language():
    asked = {"Matrikelnummer": "0412", **RIGHT}
    headings = [each.format(question) for question in asked for each in ("{}", "Punkte – {}", "Rückmeldung – {}")]
    cells = [each for answer in asked.values() for each in (answer, "0", "")]
    rows = [
        ["ID", "Startzeit", "Fertigstellungszeit", *headings],
        ["1", "13.12.2026 10:00", "13.12.2026 10:30", *cells],
    ]
    (student,) = grade(write("quiz.csv", csv_bytes(rows))).students
    assert (student.id, student.score, student.submitted_at, student.review) == (
        "0412",
        14,
        "2026-12-13T10:30:00",
        False,
    )


def test_an_enrolled_id_that_looks_like_a_date_in_a_files_name():
    results = grade(write("hw_20270412.csv", table("20270413", "")), roster=roster("student\n20270412\n20270413"))
    assert by_id(results)["20270413"].withheld


def test_a_nickname_that_is_a_classmates_first_name():
    people = roster("student,name\n0412,William García\n0413,Will Jameson")
    assert flagged(grade(write("a.csv", table("0412", "Will")), roster=people)) == []
