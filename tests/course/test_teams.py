from zipfile import ZipFile

import pytest

import grader
from tests.classes import (
    by_id,
    edit_review,
    exported,
    flagged,
    form,
    moodle_zip,
    participant,
    response,
    roster,
    scores,
    worksheet,
)
from tests.commands import run
from tests.course.test_roster_and_variants import by_hand, drawn_by_hand
from tests.sheets import VARY, rubric, table, write

PAIRS = [("a.csv", "0412, 0413"), ("a.csv", "0412と0413"), ("a.csv", "0412-0413"), ("0412_0413_hw.csv", "0412")]


@pytest.fixture
def groups():
    """The groups' numbers are also the numbers of participants in other groups."""
    people = [
        (1, "Noah Absent", "Default group"),
        (2, "Hana Sato", "Team A"),
        (3, "Ren Ito", "Team A"),
        (4, "Maya Okafor", "Team B"),
    ]
    download = moodle_zip({"Team A_1": table("0412", "Hana Sato"), "Team B_2": table("0414", "Maya Okafor", d="")})
    return download, worksheet(*(participant(number, name, {"Group": group}) for number, name, group in people))


@pytest.mark.parametrize("with_roster", [True, False])
def test_each_member_of_a_moodle_group_gets_its_grade(groups, with_roster):
    download, sheet = groups
    results = grader.grade(rubric(), download, roster=sheet if with_roster else None)
    assert exported(results, sheet)[0] == ["", "14", "14", "12"]


def test_a_group_has_one_feedback_page_under_its_own_number(groups):
    download, sheet = groups
    grader.grade(rubric(), download, roster=sheet, output="out")
    run("export", "moodle-feedback", "out", "--worksheet", sheet, "-o", "f.zip")
    assert sorted(name.split("_")[1] for name in ZipFile("f.zip").namelist()) == ["1", "2"]


@pytest.mark.parametrize(("name", "ids"), PAIRS)
def test_two_enrolled_ids_are_flagged(name, ids):
    results = grader.grade(rubric(), write(name, table(ids)), roster=roster())
    assert (scores(results), flagged(results)) == ({"0412": 14, "0413": None, "0414": None}, ["0412", "0413"])


@pytest.mark.parametrize(("name", "ids"), PAIRS)
def test_a_rubric_that_allows_pairs_credits_each(name, ids):
    results = grader.grade(rubric("team_size = 2"), write(name, table(ids)), roster=roster())
    assert (scores(results), flagged(results)) == ({"0412": 14, "0413": 14, "0414": None}, [])


def test_a_team_that_is_too_large():
    results = grader.grade(rubric("team_size = 2"), write("a.csv", table("0412, 0413, 0414")), roster=roster())
    assert "a team may have 2" in by_id(results)["0412"].notes[0]
    assert by_id(results)["0414"].score is None


def test_partners_who_both_hand_in_the_same_sheet():
    write("in/a.csv", table("0412, 0413", ""))
    write("in/b.csv", table("0413, 0412", ""))
    results = grader.grade(rubric("team_size = 2"), "in", roster=roster())
    assert (scores(results), flagged(results)) == ({"0412": 14, "0413": 14, "0414": None}, [])


def test_a_team_may_use_any_members_givens():
    sheet = write("a.csv", table("0412, 0413", **by_hand(*drawn_by_hand("0413"))))
    results = grader.grade(rubric("seed = 7\nteam_size = 2", VARY), sheet)
    assert (scores(results), flagged(results)) == ({"0412": 14, "0413": 14}, [])


def test_points_for_a_step_go_to_the_team_and_a_bonus_to_one():
    pairs, sheet = rubric("team_size = 2"), write("a.csv", table("0412, 0413", d=""))
    grader.grade(pairs, sheet, output="out")
    edit_review(student="0412", step="d", points=1)
    edit_review(student="0413", points=3)
    assert scores(grader.grade(pairs, sheet, output="out")) == {"0412": 13, "0413": 16}


@pytest.mark.parametrize(
    ("file", "ids", "names"),
    [("a.csv", "0412, 0414", "佐藤 花, Ren Ito"), ("a.csv", "0412, 0431", ""), ("0412_report7_0414.csv", "0412", "")],
)
def test_a_teammate_in_doubt_gets_no_marks_unseen(file, ids, names):
    results = grader.grade(rubric("team_size = 2"), write(file, table(ids, names)), roster=roster())
    assert (scores(results), by_id(results)["0412"].review) == ({"0412": 14, "0413": None, "0414": None}, True)


def test_a_teammate_by_name():
    results = grader.grade(rubric("team_size = 2"), write("a.csv", table("0412", "佐藤 花、Ren Ito")), roster=roster())
    assert scores(results) == {"0412": 14, "0413": 14, "0414": None}


def test_the_senders_address_is_not_given_to_a_teammate():
    path = form(["Email", "Student ID"], response("ren@example.com", "0412, 0413"))
    assert [each.email for each in grader.grade(rubric("team_size = 2"), path).students] == ["", ""]


@pytest.mark.parametrize(
    ("ids", "names", "partners_score", "to_review"),
    [("0412, 0413", "William Smith, Alexander Johnson", 14, []), ("0412", "Smith & Johnson", None, ["0412"])],
)
def test_names_in_a_list(ids, names, partners_score, to_review):
    people = roster("student,name\n0412,William Smith\n0413,Alexander Johnson\n0414,Alexander Smith")
    results = grader.grade(rubric("team_size = 2"), write("a.csv", table(ids, names)), roster=people)
    assert (scores(results), flagged(results)) == ({"0412": 14, "0413": partners_score, "0414": None}, to_review)
