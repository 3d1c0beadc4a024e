"""What an export must not overwrite, or write into."""

import pytest

import grader
from tests.classes import exported, participant, worksheet
from tests.sheets import rubric, table, write


@pytest.fixture
def results():
    """12 of 14."""
    return grader.grade(rubric(), write("a.csv", table(name="Hana Sato", d="")))


def canvas(present="", maximum="14.00", title="Hoist"):
    header = f"Student,ID,SIS User ID,Section,{title} (1)\n    Points Possible,,,,{maximum}\n"
    return write("canvas.csv", f"{header}Hana Sato,1,0412,A,{present}\n")


def moodle(cells):
    return worksheet(participant(1, "Hana Sato", {"ID number": "0412", **cells}))


@pytest.mark.parametrize(("maximum", "grade"), [("7.000", "6"), ('"7,00"', "6"), ('"1,400.00"', "1200")])
def test_the_maximum(results, maximum, grade):
    assert exported(results, canvas(maximum=maximum), "Hoist (1)")[0] == [grade]


@pytest.mark.parametrize(
    "file",
    [
        lambda: canvas("complete"),
        lambda: canvas("85%"),
        lambda: canvas("B+"),
        lambda: moodle({"Scale": "F   C   B   A"}),
        lambda: write("b.csv", "Last Name,Username,Student ID,Hoist [Total Pts: 14 Percentage] |1\nSato,hs,0412,\n"),
    ],
)
def test_a_column_that_does_not_take_points(results, file):
    with pytest.raises(grader.GraderError, match="does not take points"):
        exported(results, file())


def test_another_assignments_grades_are_replaced_only_on_request(results):
    with pytest.raises(grader.GraderError, match="--column"):
        exported(results, canvas("8", title="Midterm"))
    assert exported(results, canvas("8", title="Midterm"), "Midterm (1)", column="Midterm")[0] == ["12"]


@pytest.mark.parametrize("present", ["EX", "ex", "Exempt", "N/A"])
def test_excused_and_locked_cells_stay(results, present):
    grades, said = exported(results, canvas(present), "Hoist (1)")
    assert (grades, said.startswith("Filled in 0")) == ([present], True)


def test_a_locked_row_in_moodle_stays(results):
    assert exported(results, moodle({"Grade": "3.00", "Grade can be changed": "No"}))[0] == ["3.00"]


@pytest.mark.parametrize(("present", "is_listed"), [("9.5", True), ("12.00", False), ("", False)])
def test_a_different_grade_is_listed(results, present, is_listed):
    listed = exported(results, canvas(present), "Hoist (1)")[1].splitlines()[1:]
    assert listed == ["0412 Hana Sato: the grade 9.5 in the file was replaced by 12."] * is_listed


@pytest.mark.parametrize(
    ("present", "renewed"),
    [
        ("Hoist: 10 / 14. T: Wrong; d: Wrong See me on Friday.", "{} See me on Friday."),
        ("Good start. Hoist: 14 / 14.", "Good start. {}"),
        ("Hoist: 9 / 14. T: Wrong; Days late: 3. Points taken off: 3.", "{}"),
        ("My own words", "My own words"),
    ],
)
def test_what_the_teacher_added_stays(results, present, renewed):
    comments, _ = exported(results, moodle({"Feedback comments": present}), "Feedback comments")
    assert comments == [renewed.format("Hoist: 12 / 14. d: Blank")]


def test_comments_are_html_in_moodle():
    file = write("o.csv", "student,step,points,comment\n0412,d,1,d<d_min & more")
    results = grader.grade(rubric(), write("a.csv", table(name="Hana Sato")), overrides=file)
    comments, said = exported(results, moodle({}), "Feedback comments")
    assert comments == ["Hoist: 13 / 14. d: d&lt;d_min &amp; more"]
    assert "upload the worksheet first" in said
    assert exported(results, moodle({"Feedback comments": comments[0]}), "Feedback comments")[0] == comments


def test_a_withdrawn_comment_is_taken_back():
    def regraded(rows):
        file = write("o.csv", f"student,step,points,comment\n{rows}")
        return grader.grade(rubric(), write("a.csv", table(name="Hana Sato")), overrides=file, output="out")

    (first,), _ = exported(regraded("0412,d,1,Guessed\n0412,,-2,Copied"), moodle({}), "Feedback comments")
    regraded("")
    uploaded = moodle({"Feedback comments": f"{first} See me."})
    assert exported(regraded(""), uploaded, "Feedback comments")[0] == ["Hoist: 14 / 14. See me."]
