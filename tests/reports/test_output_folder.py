import os
from pathlib import Path

import pytest

import grader
from grader.common.storage.locking import holding
from tests.classes import edit_review, scores
from tests.commands import run
from tests.sheets import RIGHT, rubric, table, write


def regrade(against="hoist.toml", path="in"):
    return grader.grade(against, path, output="out")


def retitled(path):
    return write(path, Path("hoist.toml").read_text().replace('"Hoist"', '"Week 8"'))


@pytest.fixture(autouse=True)
def _graded_once(_in_a_folder_of_its_own):
    for student in ("0412", "0413", "0414"):
        write(f"in/{student}.csv", table(student, "", d=""))
    regrade(rubric())


def test_an_ordinary_regrade_says_nothing_and_leaves_no_litter():
    write("in/0413.csv", table("0413", ""))
    assert regrade().warnings == []
    assert sorted(os.listdir("out")) == ["feedback", "gradebook.xlsx", "results.json"]


def test_another_assignment_is_kept_and_its_overrides_do_not_apply():
    edit_review(student="0412", step="d", points=2)
    edited = Path("out/gradebook.xlsx").read_bytes()
    results = regrade(retitled("week8.toml"))
    assert (scores(results)["0412"], results.changes) == (12, [])
    assert "another assignment, “Hoist”" in results.warnings[0]
    assert Path("out/backups/earlier-1/gradebook.xlsx").read_bytes() == edited
    assert grader.load_results("out/backups/earlier-1").title == "Hoist"


@pytest.mark.parametrize("change", [lambda: retitled("hoist.toml"), lambda: Path("hoist.toml").rename("new.toml")])
def test_a_mended_title_or_a_renamed_rubric_is_the_same_assignment(change):
    edit_review(student="0412", step="d", points=2)
    assert scores(regrade(change()))["0412"] == 14


def test_students_who_would_be_dropped_are_kept():
    assert "2 (0412, 0413)" in regrade(path="in/0414.csv").warnings[0]
    assert scores(grader.load_results("out/backups/earlier-1")) == {"0412": 12, "0413": 12, "0414": 12}
    assert Path("out/backups/earlier-1/feedback/0412.html").exists()


@pytest.mark.parametrize("name", ["results.json", "feedback/0412.html"])
def test_a_users_own_file_is_kept(name):
    write(f"out/{name}", "MINE")
    assert Path(name).name in regrade().warnings[0]
    assert Path("out/backups/earlier-1", name).read_text() == "MINE"


def test_one_run_at_a_time():
    with holding(Path("out")):
        assert "Another run" in run("grade", "hoist.toml", "in", "-o", "out", expect=2).stderr
    run("grade", "hoist.toml", "in", "-o", "out")


def test_a_page_that_windows_will_not_replace(monkeypatch):
    replace = os.replace

    def refuse_one(source, target):
        if Path(target) == Path("out/feedback/0413.html"):
            raise PermissionError
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse_one)
    for student in ("0412", "0413", "0414"):
        write(f"in/{student}.csv", table(student, "", d="77 mm"))
    (warning,) = regrade().warnings
    assert "0413.html" in warning
    assert ["77 mm" in page.read_text("utf-8") for page in sorted(Path("out/feedback").iterdir())] == [
        True,
        False,
        True,
    ]


def test_a_copied_rubric_with_new_work_is_another_assignment():
    edit_review(student="0412", points=-3)
    write("next/a.csv", table("0412", **dict.fromkeys(RIGHT, "")))
    results = regrade(write("copy.toml", Path("hoist.toml").read_text()), "next")
    assert (results.overrides, "another assignment" in results.warnings[0]) == ([], True)


def test_another_assignments_gradebook_saved_into_the_folder():
    grader.grade(retitled("week8.toml"), "in", output="week8")
    edit_review(book="week8/gradebook.xlsx", student="0412", points=-3)
    os.replace("week8/gradebook.xlsx", "out/gradebook.xlsx")
    assert scores(regrade())["0412"] == 12
    assert Path("out/backups/earlier-1/gradebook.xlsx").exists()
