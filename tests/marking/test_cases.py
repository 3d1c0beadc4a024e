import csv
import json

import pytest

from tests.commands import ROOT, run
from tests.sheets import csv_bytes, write

with (ROOT / "tests/cases/marked.csv").open(encoding="utf-8") as stream:
    ROWS = list(csv.DictReader(stream))


@pytest.mark.parametrize("rubric", sorted({row["rubric"] for row in ROWS}))
def test_every_case_gets_its_verdict(rubric):
    rows = [row for row in ROWS if row["rubric"] == rubric]
    columns = ["student", "problem", "step", "answer"]
    write("class.csv", csv_bytes([columns, *([row[name] for name in columns] for row in rows)]))
    students = json.loads(run("grade", rubric, "class.csv", "--json").stdout)["students"]
    found = {
        (each["id"], step["problem"], step["step"]): step["verdict"] for each in students for step in each["steps"]
    }
    assert found == dict.fromkeys(found, "blank") | {
        (row["student"], row["problem"], row["step"]): row["verdict"] for row in rows
    }
