from pathlib import Path

import openpyxl
import pytest

import grader
from tests.commands import run
from tests.sheets import marks, rubric, sheet_rows, shipped, table, write

BOOK = Path("out/gradebook.xlsx")


def regrade(against=None, **options):
    return grader.grade(against or shipped("report07"), "in", output="out", **options)


def type_in(step, points, comment=None, book=BOOK):
    workbook = openpyxl.load_workbook(book)
    sheet = workbook.worksheets[3]
    row = next((row for row in sheet.iter_rows() if row[3].value == step), None)
    if row:
        row[8].value, row[9].value = points, comment
    else:
        sheet.append([412, None, None, step, None, None, None, None, points, comment])
    workbook.save(book)


def overrides_file(*rows):
    return write("overrides.csv", "\n".join(["student,problem,step,points,comment", *rows]))


def mark(results, step="d"):
    return marks(results.students[0])[step]


@pytest.fixture(autouse=True)
def _graded_once(_in_a_folder_of_its_own):
    write("in/a.csv", table(d="50 or 55 mm"))
    regrade()


def test_points_typed_in_the_gradebook_survive_with_or_without_the_flag():
    type_in("d", 3, "=Choose one.")
    assert "16 → 19" in run("grade", "report07", "in", "-o", "out").stdout
    for options in ({}, {"overrides": BOOK}, {"overrides": overrides_file()}, {}):
        found = mark(regrade(**options))
        assert (found.points, found.automatic_points, found.manual_points, found.comment, found.review) == (
            3,
            0,
            3,
            "=Choose one.",
            False,
        )
    assert sheet_rows(BOOK, "Answers")[7][9:11] == [0, 3]
    assert "=Choose one." in Path("out/feedback/0412.html").read_text("utf-8")
    assert [path.name for path in Path("out/backups").iterdir()] == ["gradebook-1.xlsx"]


def test_a_row_added_for_a_step_that_was_not_flagged():
    type_in("T", 0)
    results = regrade()
    assert (mark(results, "T").points, results.changes[0].why) == (0, "hoist_shaft.T 2 → 0 (override)")
    type_in("T", None)
    assert mark(regrade(), "T").points == 2


def test_the_japanese_gradebook_is_read_back():
    japanese = rubric('language = "ja"')
    regrade(japanese)
    type_in("d", "１．５")
    assert mark(regrade(japanese)).points == mark(regrade(rubric('language = "en"'))).points == 1.5


def test_an_override_whose_answer_changed_stays_flagged_until_it_is_confirmed():
    type_in("d", 3)
    write("in/a.csv", table(d="45 mm"))
    for _ in range(2):
        found = mark(regrade())
        assert (found.points, found.review) == (3, True)
        assert "“50 or 55 mm”, which is now “45 mm”" in found.review_reason
    type_in("d", 3, "still")
    assert not mark(regrade()).review


def test_an_override_outlives_the_students_absence_and_the_gradebooks():
    type_in("d", 3)
    write("in/a.csv", table("0999"))
    assert regrade().overrides[0].points == 3
    assert "matches no student" in sheet_rows(BOOK, "Review")[1][5]
    BOOK.unlink()
    write("in/a.csv", table(d="50 or 55 mm"))
    assert mark(regrade()).points == 3


def test_the_later_edit_wins_between_the_file_and_the_gradebook():
    path = overrides_file("0412,hoist_shaft,d,1,")
    assert mark(regrade(overrides=path)).points == mark(regrade()).points == 1
    type_in("d", 2)
    assert [mark(regrade(overrides=path)).points for _ in range(2)] == [2, 2]
    results = regrade(overrides=overrides_file("0412,hoist_shaft,d,4,"))
    assert mark(results).points == 4
    assert "replaces the 2 points" in results.warnings[0]
    assert mark(regrade(overrides=overrides_file())).points == 0


def test_points_for_work_handed_in_on_paper():
    results = regrade(
        roster=write("roster.csv", "student\n0412\n0413"), overrides=overrides_file("0413,1,T,2,on paper")
    )
    assert (results.students[1].status, results.students[1].score) == ("graded", 2)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda: type_in("d", "three"), "row 2: the points “three”"),
        (lambda: type_in("d", 30), "more than the 4"),
        (lambda: type_in("d", "#REF!"), "#REF!"),
        (lambda: write(BOOK, BOOK.read_bytes()[:2000]), "may hold points that you typed"),
        (lambda: overrides_file("0412,hoist_shaft,d,1,", "0412,1,d,2,"), "same step as row 2"),
        (lambda: overrides_file(",,d,1,"), "no student"),
        (lambda: write("overrides.csv", "a,b\n1,2"), "no table of overrides"),
    ],
)
def test_overrides_that_cannot_be_read_stop_the_run(damage, words):
    overrides_file()
    damage()
    before = BOOK.read_bytes()
    with pytest.raises(grader.GraderError, match=words):
        regrade(overrides="overrides.csv")
    assert BOOK.read_bytes() == before


def test_a_formula_for_the_points():
    type_in("d", "=4/2")
    assert mark(regrade()).points == 2


def test_a_gradebook_that_is_open_is_left_alone_and_both_copies_count():
    type_in("d", 1)
    lock, before = write("out/~$gradebook.xlsx", "x"), BOOK.read_bytes()
    assert "gradebook-new.xlsx" in regrade().warnings[-1]
    assert BOOK.read_bytes() == before
    type_in("d", 2, book="out/gradebook-new.xlsx")
    type_in("T", 0)
    assert [regrade().students[0].score for _ in range(2)] == [16, 16]
    lock.unlink()
    assert regrade().students[0].score == 16
    assert not Path("out/gradebook-new.xlsx").exists()


def test_changes_say_why():
    write("in/a.csv", table(d="55 mm"))
    write("in/b.csv", table("0413"))
    assert [each.why for each in regrade().changes] == [
        "hoist_shaft.d 0 → 2 (the answer is now “55 mm”)",
        "there is now work to mark",
    ]
    assert sheet_rows(BOOK, "Changes")[1][:4] == ["0412", "佐藤 花", 16, 18]


def test_an_override_stays_with_its_person_when_another_claims_the_id():
    type_in("d", 3)
    write("in/0.csv", table(name="Ren", d="50 or 55 mm"))
    for _ in range(2):
        assert [(each.name, each.score) for each in regrade().students] == [("Ren", 16), ("佐藤 花", 19)]


def test_two_files_of_one_name_do_not_erase_each_other():
    regrade(overrides=overrides_file("0412,hoist_shaft,d,1,"))
    assert regrade(overrides=write("ta/overrides.csv", "student,step,points\n0412,T,0")).students[0].score == 15


def test_a_file_whose_id_lost_its_zero_does_not_undo_an_edit_in_the_gradebook():
    path = overrides_file("412,hoist_shaft,d,1,")
    regrade(overrides=path)
    type_in("d", 2)
    assert [mark(regrade(overrides=path)).points for _ in range(2)] == [2, 2]


def test_a_file_whose_id_lost_its_zero_is_flagged_when_the_answer_changes():
    path = overrides_file("412,hoist_shaft,d,1,")
    regrade(overrides=path)
    write("in/a.csv", table(d="45 mm"))
    assert mark(regrade(overrides=path)).review


def test_a_gradebook_from_a_newer_release_stops_the_run():
    workbook = openpyxl.load_workbook(BOOK)
    workbook["Review"]["K1"] = "mechgrader record, format 2"
    workbook.save(BOOK)
    with pytest.raises(grader.GraderError, match="newer release"):
        regrade()
