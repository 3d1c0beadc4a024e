"""Corrected readings, bonuses, excused work and seen notes. Each of the seven steps is worth 2."""

from pathlib import Path

import openpyxl
import pytest

import grader
from tests.classes import DUE, edit_review, exported, form, participant, response, roster, worksheet
from tests.sheets import marks, rubric, table, write


def regrade(against=None, **options):
    return grader.grade(against or rubric(), "in", output="out", **options).students[0]


def overrides(*rows):
    return write("overrides.csv", "\n".join(["student,problem,step,points,comment,answer", *rows]))


@pytest.fixture(autouse=True)
def _graded_once(_in_a_folder_of_its_own):
    # By hand: the root of 600² + 392² is 717.
    write("in/a.csv", table(T="six hundred", Te="717 N·m", Me="", d_shear="", d_bending="", d=""))
    regrade()


@pytest.mark.parametrize("in_gradebook", [True, False])
def test_later_steps_follow_a_corrected_reading(in_gradebook):
    if in_gradebook:
        edit_review("six hundred", answer="600 N·m")
    for options in ({} if in_gradebook else {"overrides": overrides("0412,,T,,,600 N·m")}, {}):
        found = marks(regrade(**options))
        assert (found["T"].answer, found["T"].corrected_answer, found["T"].value) == ("six hundred", "600 N·m", 600)
        assert (found["T"].verdict, found["Te"].verdict) == ("wrong", "follow_through")
    page = Path("out/feedback/0412.html").read_text("utf-8")
    assert "six hundred" in page
    assert "600 N·m" in page


def test_an_emptied_reading_goes_back_to_what_was_typed():
    edit_review("six hundred", answer="491 N·m")
    assert marks(regrade())["T"].points == 2
    edit_review("491 N·m", answer=None)
    assert marks(regrade())["T"].verdict == "unreadable"


def test_a_reading_is_flagged_when_the_answer_changes():
    edit_review("six hundred", answer="491 N·m")
    regrade()
    write("in/a.csv", table(T="400 N·m"))
    assert "which is now “400 N·m”" in marks(regrade())["T"].review_reason


@pytest.mark.parametrize(("points", "score"), [(1.5, 15.5), (-3, 11), (-30, 0)])
def test_a_bonus_or_deduction_counts_once(points, score):
    write("in/a.csv", table())
    file = overrides(f"0412,,,{points},Neatness,")
    assert [regrade(overrides=each).score for each in (file, file, None)] == [score] * 3
    assert "Neatness" in Path("out/feedback/0412.html").read_text("utf-8")


def test_a_files_bonus_that_is_edited_in_the_gradebook_is_not_added_again():
    write("in/a.csv", table())
    file = overrides("0412,,,1,Neatness,")
    regrade(overrides=file)
    edit_review("Neatness", points=2, comment="Very neat")
    assert regrade(overrides=file).score == 16


def test_excused_work_is_not_exported():
    edit_review(student="0412", points="EX")
    assert regrade().status == "excused"
    sheet = worksheet(participant(1, "Hana Sato", {"ID number": "0412"}))
    assert exported(grader.load_results("out"), sheet)[0] == [""]


def test_a_gradebook_as_the_roster_may_excuse():
    assert regrade(roster=roster("Student,ID,SIS User ID,Section,Hoist (1)\n佐藤 花,1,0412,A,EX")).status == "excused"


def test_a_note_stays_seen_until_its_cause_changes():
    def handed_in(time):
        form(["Timestamp", "Student ID"], response(time, "0412"), path="in/a.csv")
        return regrade(rubric(tail=DUE))

    assert handed_in("2026/12/10 23:59:40").review
    edit_review("only 40 s", seen="x")
    assert [handed_in(f"2026/12/10 23:59:{second}").review for second in (40, 40, 50)] == [False, False, True]


def test_a_flag_that_is_seen_keeps_its_points():
    edit_review("six hundred", seen="x")
    assert [(mark.points, mark.review) for mark in (marks(regrade())["T"], marks(regrade())["T"])] == [(0, False)] * 2
    write("in/a.csv", table(T="five hundred"))
    assert marks(regrade())["T"].review


def reweighted(points):
    path = rubric()
    return write(path, path.read_text().replace("T = { points = 2 }", f"T = {{ points = {points} }}"))


def test_an_override_is_flagged_when_its_steps_points_change():
    edit_review("six hundred", points=2)
    regrade()
    for _ in range(2):
        assert "It is now worth 10" in marks(regrade(reweighted(10)))["T"].review_reason
    edit_review("six hundred", points=10)
    assert not marks(regrade(reweighted(10)))["T"].review


def test_a_stored_override_never_exceeds_its_step():
    regrade(overrides=overrides("0412,,T,2,,"))
    Path("out/gradebook.xlsx").unlink()
    with pytest.raises(grader.GraderError, match="more than the 1"):
        regrade(reweighted(1))
    assert marks(regrade(reweighted(1), overrides=overrides("0412,,T,1,,")))["T"].points == 1


@pytest.mark.parametrize("column", "ABCDEFGHIJKL")
def test_a_renamed_heading_loses_nothing(column):
    edit_review("six hundred", points=1, comment="Use digits.")
    book = openpyxl.load_workbook("out/gradebook.xlsx")
    book["Review"][f"{column}1"] = "Notes"
    book.save("out/gradebook.xlsx")
    mark = marks(regrade())["T"]
    assert (mark.points, mark.comment, mark.corrected_answer) == (1, "Use digits.", "")


def test_a_deleted_column_of_comments_keeps_them():
    regrade(overrides=overrides("0412,,T,1,Use digits.,"))
    book = openpyxl.load_workbook("out/gradebook.xlsx")
    book["Review"].delete_cols(10)
    book.save("out/gradebook.xlsx")
    assert marks(regrade())["T"].comment == "Use digits."


def test_a_heading_renamed_to_anothers_stops_the_run():
    book = openpyxl.load_workbook("out/gradebook.xlsx")
    book["Review"]["G1"], book["Review"]["I1"] = "Points", "My points"
    book.save("out/gradebook.xlsx")
    with pytest.raises(grader.GraderError, match="renamed and out of their order"):
        regrade()


def test_a_files_override_that_is_emptied_in_the_gradebook():
    file = overrides("0412,,T,2,,")
    regrade(overrides=file)
    edit_review("six hundred", points=None)
    assert "still has it" in grader.grade(rubric(), "in", output="out", overrides=file).warnings[0]


def test_a_file_may_lower_an_override_that_the_gradebook_still_shows():
    regrade(overrides=overrides("0412,,T,2,,"))
    assert marks(regrade(reweighted(1), overrides=overrides("0412,,T,1,,")))["T"].points == 1
