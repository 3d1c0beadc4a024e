"""Right answers are worth 14, and each day late costs 1."""

import pytest

import grader
from tests.classes import DUE, by_id, flagged, form, moodle_zip, participant, response, roster, scores, worksheet
from tests.sheets import rubric, table, write


def handed_in(time, late=DUE):
    (student,) = grader.grade(rubric(tail=late), form(["Timestamp", "Student ID"], response(time, "0412"))).students
    return student


def through_moodle(time, status, due=""):
    cells = {"Last modified (submission)": time, "Status": status, "Due date": due}
    sheet = worksheet(participant(1, "Hana Sato", cells))
    (student,) = grader.grade(rubric(tail=DUE), moodle_zip({"Hana Sato_1": table()}), roster=sheet).students
    return student


@pytest.mark.parametrize(
    ("due", "time", "days"),
    [
        ("2026-10-31T23:59:00-05:00", "2026/11/01 23:30", 1),  # 24.5 hours, as the clocks go back
        ("2027-03-13T23:59:00-06:00", "2027/03/15 00:30", 2),  # 23.5 hours, as they go forward
    ],
)
def test_a_day_is_a_calendar_day(due, time, days):
    assert handed_in(time, f'[late]\ndue = {due}\nzone = "America/Chicago"\nper_day = "1 point"').days_late == days


@pytest.mark.parametrize(
    ("time", "grace", "score", "is_flagged"),
    [
        ("2026/12/10 23:59:00", "", 14, False),
        ("2026/12/10 23:59:40", "", 13, True),
        ("2026/12/11 00:05:00", "", 13, False),
        ("2026/12/11 00:09:00", 'grace = "10 minutes"', 14, False),
        ("2026/12/11 00:20:00", 'grace = "10 minutes"', 13, False),
        ("2026/12/12 00:20:00 XYZT", "", 14, True),
        ("2027/12/10 10:00:00", "", 0, True),
    ],
)
def test_around_the_deadline(time, grace, score, is_flagged):
    student = handed_in(time, DUE + grace)
    assert (student.score, student.review) == (score, is_flagged)


def test_an_extension_never_shortens_a_deadline():
    assert handed_in("2026/12/10 12:00", DUE + 'extensions = { "0412" = 2026-12-08T12:00:00+09:00 }').score == 14


def test_a_rosters_dates_are_settled_together():
    for student in ("0412", "0413"):
        write(f"in/{student}.csv", table(student, ""))
    people = roster("student,submitted\n0412,12/12/2026 10:00\n0413,01/12/2026 10:00\n0414,28/11/2026 10:00")
    results = grader.grade(rubric(tail=DUE), "in", roster=people)
    assert (scores(results), flagged(results), results.notes) == ({"0412": 12, "0413": 14, "0414": None}, [], [])


@pytest.mark.parametrize(("earlier", "is_flagged"), [({}, True), ({"d": ""}, False)])
def test_a_late_attempt_that_scores_below_an_earlier_one(earlier, is_flagged):
    attempts = response("2026/12/10 10:00", "0412", **earlier), response("2026/12/11 10:00", "0412")
    student = by_id(grader.grade(rubric(tail=DUE), form(["Timestamp", "Student ID"], *attempts)))["0412"]
    assert (student.score, student.review) == (13, is_flagged)


SATURDAY, FRIDAY = "Saturday, 12 December 2026, 1:59 AM", "Friday, 11 December 2026, 1:59 AM"


@pytest.mark.parametrize(
    ("time", "status", "due", "score", "words"),
    [
        (SATURDAY, "Submitted for grading - 1 day 2 hours late", "", 12, ""),
        (SATURDAY, "Submitted for grading - Extension granted until: Sunday, 13 December 2026, 11:59 PM", "", 14, ""),
        (SATURDAY, "Submitted for grading", "Saturday, 12 December 2026, 11:59 PM", 14, ""),
        (SATURDAY, "Submitted for grading - 2 hours late", "Friday, 11 December 2026, 11:59 PM", 13, ""),
        (FRIDAY, "Submitted for grading", "", 13, "says that this is on time"),
        (FRIDAY, "Submitted for grading - 30 secs late", "", 13, "only 30 s"),
        ("Thursday, 10 December 2026, 9:59 PM", "Submitted for grading - 3 hours late", "", 14, "by the course system"),
        ("Thursday, 10 December 2026, 9:59 PM", "Draft (not submitted)", "", 14, "a draft"),
    ],
)
def test_moodles_word_on_a_hand_in(time, status, due, score, words):
    student = through_moodle(time, status, due)
    assert (student.score, student.review) == (score, bool(words))
    assert words in " ".join(student.notes)
