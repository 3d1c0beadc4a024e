import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import grader
from tests.commands import ROOT, run
from tests.sheets import sheet_rows, table, write


def test_the_main_job():
    write("in/a.csv", table("0412", T="50 N·m", M="40 N·m", Te="", Me="", d_shear="", d_bending="", d="50 or 55"))
    write("in/b.csv", table("0413"))
    write("in/c.pdf", "%PDF")
    summary = run("grade", ROOT / "rubrics/report07.toml", "in", expect=1).stdout
    for words in ("Mean 11.5 of 20", "unit_system", "To review: 1", "c.pdf", "gradebook.xlsx"):
        assert words in summary
    results = json.loads(Path("graded/report07/results.json").read_bytes())
    first = results["students"][0]
    assert (results["format"], results["title"], results["rejected"][0]["source"]) == (1, "Report 07", "c.pdf")
    assert first.items() >= {"id": "0412", "name": "佐藤 花", "score": 3, "max_score": 20, "source": "a.csv"}.items()
    step = {"problem": "hoist_shaft", "step": "T", "answer": "50 N·m", "value": 50, "expected": 490.5, "unit": "N*m"}
    assert (
        first["steps"][0].items()
        >= (step | {"verdict": "unit_system", "points": 1, "max_points": 2, "review": False}).items()
    )
    assert "Multiply by g." in Path("graded/report07/feedback/0412.html").read_text("utf-8")
    assert sheet_rows("graded/report07/gradebook.xlsx", "Rejected")[1][0] == "c.pdf"


def test_nothing_to_grade_exits_2_and_keeps_the_last_results():
    run("grade", "report07", write("a.csv", table()), "-o", "out")
    before = Path("out/results.json").read_bytes()
    assert "no such file" in run("grade", "report07", "gone", "-o", "out", expect=2).stderr
    assert "PDF" in run("grade", "report07", write("a.pdf", "%PDF"), "-o", "out", expect=2).stdout
    assert Path("out/results.json").read_bytes() == before


def test_the_same_bytes_for_any_jobs_and_order():
    for number in range(230):
        write(f"in/{number}.csv", table(f"{number:04}", T=f"{400 + number} N·m"))
    files = sorted(Path("in").iterdir())
    printed = run("grade", "report07", *files, "-o", "one", "--jobs", "1", "--json").stdout
    run("grade", "report07", *reversed(files), "-o", "three", "--jobs", "3")
    assert printed == Path("one/results.json").read_text("utf-8")
    for path in Path("one").rglob("*.*"):
        assert path.read_bytes() == Path("three", path.relative_to("one")).read_bytes(), path


@pytest.mark.parametrize("encoding", ["cp932", "ascii"])
def test_a_console_that_is_not_utf8(encoding):
    write("é.csv", table(name="Inés 佐藤", T="63 ☃²"))
    assert "To review: 1" in run("grade", "report07", "é.csv", encoding=encoding).stdout
    assert (
        json.loads(run("grade", "report07", "é.csv", "--json", encoding=encoding).stdout)["students"][0]["name"]
        == "Inés 佐藤"
    )
    assert "10^-6 m^4" in run("solve", "report06", encoding=encoding).stdout
    assert "392 N*m" in run("check", "report07", "é.csv", encoding=encoding, expect=1).stdout


def test_ids_that_the_locale_cannot_put_in_a_file_name(monkeypatch):
    write("in/a.csv", table("学生1"))
    write("in/b.csv", table("院生1"))
    for name, value in {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}.items():
        monkeypatch.setenv(name, value)
    run("grade", "report07", "in", "-o", "out", encoding="ascii")
    assert len(list(Path("out/feedback").iterdir())) == 2


def test_demo_leaves_edited_files_alone():
    write("demo/rubrics/report06.toml", "mine")
    assert "grader grade" in run("demo", "demo").stdout
    assert Path("demo/rubrics/report06.toml").read_text() == "mine"
    assert len(openpyxl.load_workbook("demo/graded/report07/gradebook.xlsx").active["A"]) == 25


def test_the_public_api():
    assert grader.__all__ == [
        "AuthorError",
        "GraderError",
        "Results",
        "Rubric",
        "check",
        "grade",
        "load_results",
        "load_rubric",
    ]
    results = grader.grade("report07", [write("a.csv", table(d="55 mm"))], output="out")
    frame = results.to_dataframe()
    assert frame[frame.verdict != "correct"][["student", "step", "points"]].values.tolist() == [["0412", "d", 2]]
    assert results.scores().score.tolist() == [18]
    assert grader.load_results("out") == results
    write("pretty.json", json.dumps(json.loads(Path("out/results.json").read_bytes()), indent=2))
    assert grader.load_results("pretty.json") == results


def test_a_dask_cluster():
    from distributed import Client

    shutil.copytree(ROOT / "submissions_sample/report07", "in")
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        grader.grade("report07", "in", output="dask", executor=client.get_executor())
    grader.grade("report07", "in", output="here")
    assert Path("dask/results.json").read_bytes() == Path("here/results.json").read_bytes()
