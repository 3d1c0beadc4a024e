import csv
import json

import pytest

from tests.commands import ROOT, run
from tests.sheets import csv_bytes, write


def cases(name):
    with (ROOT / "tests/cases" / name).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


ROWS, FAIR = cases("marked.csv"), cases("fair.csv")


def grade(rubric, rows):
    columns = ["student", "problem", "step", "answer"]
    write("class.csv", csv_bytes([columns, *([row[name] for name in columns] for row in rows)]))
    return json.loads(run("grade", rubric, "class.csv", "--json").stdout)["students"]


@pytest.mark.parametrize("rubric", sorted({row["rubric"] for row in FAIR}))
def test_every_mark_can_be_defended(rubric):
    rows = [row for row in FAIR if row["rubric"] == rubric]
    students = {each["id"]: each for each in grade(rubric, rows)}
    for row in rows:
        student = students[row["student"]]
        (mark,) = [
            each for each in student["steps"] if (each["problem"], each["step"]) == (row["problem"], row["step"])
        ]
        assert mark["verdict"] in row["verdict"].split("|"), row
        assert row["flagged"] in ("", "yes" if student["review"] else "no"), row


@pytest.mark.parametrize("rubric", sorted({row["rubric"] for row in ROWS}))
def test_every_case_gets_its_verdict(rubric):
    rows = [row for row in ROWS if row["rubric"] == rubric]
    students = grade(rubric, rows)
    found = {
        (each["id"], step["problem"], step["step"]): step["verdict"] for each in students for step in each["steps"]
    }
    assert found == dict.fromkeys(found, "blank") | {
        (row["student"], row["problem"], row["step"]): row["verdict"] for row in rows
    }
