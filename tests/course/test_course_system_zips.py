import unicodedata
from pathlib import Path

import pytest

import grader
from tests.sheets import (
    HEADER,
    RIGHT,
    csv_bytes,
    graded,
    marks,
    only_student,
    rows_for,
    shipped,
    table,
    write,
    xlsx_bytes,
    zip_bytes,
)

NO_ID = csv_bytes([["step", "answer"], *RIGHT.items()])


def from_zip(entries, **options):
    return graded(zip_bytes(entries), "class2027.zip", **options)


@pytest.mark.parametrize(
    ("entry", "account", "fallback", "time"),
    [
        ("satohana_LATE_4821_990312_hw3-1.csv", ("canvas", "4821"), "4821", ""),
        ("佐藤花_4821_990312_0412.csv", ("canvas", "4821"), "0412", ""),
        ("anon_k3Zp9_990312_hw3.csv", ("canvas", "k3Zp9"), "k3Zp9", ""),
        ("佐藤 花_5531_assignsubmission_file/課題3.csv", ("moodle", "5531"), "5531", ""),
        ("佐藤 花_5531_assignsubmission_file_/sub/課題3.csv", ("moodle", "5531"), "5531", ""),
        ("26m0412 佐藤 花_5531_assignsubmission_file_課題3.csv", ("moodle", "5531"), "26m0412", ""),
        ("HW3_hsato_attempt_2026-05-12-21-04-33_hw3.csv", ("blackboard", "hsato"), "hsato", "2026-05-12T21:04:33"),
        (
            "881-2045 - Hana Sato-Lee - May 12, 2026 904 PM/hw3.csv",
            ("brightspace", "881"),
            "881",
            "2026-05-12T21:04:00",
        ),
        ("881-2045 - Hana Sato - 12 May 2026 2104 - hw3.csv", ("brightspace", "881"), "881", "2026-05-12T21:04:00"),
        ("26M0412@hsato/課題3.csv", ("manaba", "26M0412@hsato"), "26M0412", ""),
        ("hsato@26M0412@課題3.csv", ("manaba", "hsato@26M0412"), "26M0412", ""),
    ],
)
def test_naming(entry, account, fallback, time):
    (student,) = from_zip({entry: table("0412")}).students
    assert (student.id, student.account[:2], student.submitted_at) == ("0412", account, time)
    (student,) = from_zip({entry: NO_ID}).students
    assert (student.id, student.score) == (fallback, 20)
    assert bool(student.notes) == (account[0] != "manaba")


@pytest.mark.parametrize("name", ["0412.csv", "report07_0412.csv", "0412 佐藤 2026-12-20.csv", "0412/answers.csv"])
def test_an_id_in_the_files_name(name):
    (student,) = from_zip({name: NO_ID}).students
    assert (student.id, student.notes) == ("0412", [])


def test_files_with_no_id_at_all_stay_apart():
    students = from_zip({"alice/a.csv": NO_ID, "bob/a.csv": NO_ID}).students
    assert [bool(student.notes) for student in students] == [True, True]


def test_litter_and_receipts_are_skipped_and_the_rest_is_listed():
    results = from_zip(
        {
            "__MACOSX/._a.csv": "x",
            "x/~$a.xlsx": "x",
            "x/.~lock.a.xlsx#": "x",
            "HW3_hsato_attempt_2026-05-12-21-04-33.txt": "Name: Hana",
            "index.html": "<html>",
            "881-2045 - Hana Sato - May 12, 2026 904 PM/inner.zip": zip_bytes({"a.csv": table()}),
            "satohana_4821_text.html": "<html>",
        }
    )
    assert [student.score for student in results.students] == [20]
    assert [each.source for each in results.rejected] == ["class2027.zip/satohana_4821_text.html"]


@pytest.mark.parametrize("stored", ["表ソが.csv".encode("cp932"), unicodedata.normalize("NFD", "表ソが.csv").encode()])
def test_names_with_no_stated_encoding(stored):
    data = zip_bytes({"x" * len(stored): table()}).replace(b"x" * len(stored), stored)
    assert only_student(data, "a.zip").source == "a.zip/表ソが.csv"


def test_the_latest_attempt_counts():
    name = "HW3_hsato_attempt_2026-05-{}-21-04-33_hw3.csv".format
    (student,) = from_zip({name(12): table(), name("09"): table(T="50 N·m")}).students
    assert (student.score, student.review, student.superseded) == (20, False, [f"class2027.zip/{name('09')}"])
    (student,) = from_zip({name(12): b"%PDF", name("09"): table()}).students
    assert "could not be read" in student.notes[0]
    (student,) = from_zip({name(12): table(d=""), name("09"): table()}).students
    assert "leaves blank what an earlier one answered: d" in student.notes[0]


def test_files_in_no_known_order_are_flagged_with_both_answers():
    (student,) = from_zip({"a.csv": table(T="50 N·m", M=""), "b.csv": table(d="")}).students
    assert "a.csv" in student.notes[0]
    assert "50 N·m" in marks(student)["T"].review_reason
    assert all(mark.answer and mark.review for mark in student.steps)


def test_two_people_who_claim_one_id_both_keep_their_work():
    results = from_zip({"sato_1_100_a.csv": table(), "tanaka_2_101_a.csv": table(T="")}, output="out")
    assert [(each.id, each.score, each.review) for each in results.students] == [
        ("0412", 20, True),
        ("0412 #2", 18, True),
    ]
    assert len(list(Path("out/feedback").iterdir())) == 2


def test_an_id_that_differs_from_the_folders_is_flagged():
    assert "handed in as 26M0413" in from_zip({"26M0413@x/a.csv": table("26M0412")}).students[0].notes[0]


def test_manabas_list_gives_names_and_times():
    listing = [
        ["# report"],
        ["# ロール", "# ユーザID", "# 学籍番号", "# 氏名", "# 提出日時"],
        ["履修生", "hsato", "26M0412", "佐藤 花", "2026-05-12 21:04:33"],
        ["#end"],
    ]
    results = from_zip({"reportlist.xlsx": xlsx_bytes(listing), "26M0412@hsato/a.csv": NO_ID})
    assert [(each.name, each.submitted_at) for each in results.students] == [("佐藤 花", "2026-05-12T21:04:33")]
    assert results.rejected == []


def test_nothing_is_written_outside_the_output_folder():
    ids = ["../../up", "/tmp/abs", "C:\\x", "CON", "a/b", "a_b", "..", "x" * 300]
    source = write(
        "deep/in.zip",
        zip_bytes({"../../escape.csv": csv_bytes([HEADER, *(row for each in ids for row in rows_for(each))])}),
    )
    grader.grade(shipped("report07"), source, output="deep/out")
    written = {path for path in Path().rglob("*") if path.is_file()} - {source}
    assert {path.parent for path in written} == {Path("deep/out"), Path("deep/out/feedback")}
    assert len(written) == len(ids) + 2


def test_the_output_inside_the_input_is_not_graded():
    write("in/a.csv", table())
    for _ in range(2):
        results = grader.grade(shipped("report07"), "in", output="in/out")
    assert (len(results.students), results.rejected, results.students[0].review) == (1, [], False)


def test_the_courses_number_is_nobodys_id():
    students = from_zip({"0412/ME201.csv": NO_ID, "0413/ME201.csv": NO_ID}).students
    assert [(each.id, each.notes) for each in students] == [("0412", []), ("0413", [])]
    students = from_zip({"ito_1_11_ME201.csv": NO_ID, "sato_2_12_ME201.csv": NO_ID}).students
    assert [each.id for each in students] == ["1", "2"]


def test_ids_that_differ_only_in_zeros_stay_apart_and_are_flagged():
    students = from_zip({"a.csv": table("0412"), "b.csv": table("412")}).students
    assert ["leading zeros" in each.notes[0] for each in students] == [True, True]


def test_a_blackboard_user_name_with_an_underscore():
    roster = write("r.csv", "Last Name,First Name,Username,Student ID\nIto,Ren,ren_ito,0413\nIto,Mai,ito,0415\n")
    students = from_zip({"HW_3_ren_ito_attempt_2027-01-14-21-04-33_a.csv": NO_ID}, roster=roster).students
    assert [(each.id, each.score) for each in students] == [("0413", 20), ("0415", None)]
