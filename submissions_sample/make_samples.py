"""Writes the sample classes again: python submissions_sample/make_samples.py

Every student is made up. Each works the spec's formulas, rounding as they go, and some make one of the slips below.
"""

import csv
import math
import random
import shutil
from datetime import datetime
from pathlib import Path

import xlsxwriter

from grader import load_rubric
from grader.common.formulas.evaluation import Formula
from grader.common.formulas.notation import as_text
from grader.common.formulas.parser import parse

FAMILY = ["佐藤", "鈴木", "高橋", "田中", "伊藤", "渡辺", "山本", "中村", "小林", "加藤", "吉田", "山田"]
GIVEN = ["花", "蓮", "陽菜", "大翔", "結衣", "湊", "葵", "悠真", "凛", "樹", "美咲", "健太"]
OTHER_NAMES = ["Maya Okafor", "Jonas Müller", "Inés Duarte", "Wei Chen", "Priya Nair", "Tom Becker"]
HEADER = ["student", "name", "problem", "step", "answer", "unit"]

# One entry for each student who slips. "=formula" is worked in SI and carried on; other text is typed as it stands.
SLIPS = {
    "report04": [
        {"d_slope": "62 mm"},
        {"d_deflection": "63 mm", "d_slope": "50 mm"},
        {"T": "=P / n / 1000"},
        {"d_formula": "(64 α F l^2/(π E i))^(1/3)"},
    ],
    "report06": [
        {"T": "=P / n / 1000"},
        {"T": "=P / n * 2 * pi / 60"},
        {"T": "=P / n * 2 * pi / 60"},
        {"d_min": "=cbrt(32 * T / (pi * tau_a))"},
        *[{"d_min": "60.0 mm", "d": "=0.060"}] * 4,
        {"d": "=0.061"},
        {"d": "=0.065"},
        {"T": "1910", "E": "200 GPa"},
        {"theta": "1.415 rad"},
        {"theta": "-0.0247 rad"},
        {"Ip": "", "E": "about 2 or 3 GPa"},
    ],
    "report07": [
        *[{"F": "=m"}] * 3,
        *[{"T": "=F * D"}] * 2,
        {"T": "491 N"},
        {"Te": "=M + T"},
        {"Te": "=703.7"},
        {"d_shear": "45.6 mm", "d_bending": "41.5 mm"},
        {"d_shear": "41 mm", "d_bending": "45 mm", "d": "45 mm"},
        *[{"d": "46 mm"}] * 2,
        {"M": "=F * L * 1000 / 4", "d": ""},
        {"d": "50 or 55 mm"},
    ],
    "report08": [{"T_max": "=max(T_shear, T_bearing)"}, {"A_bearing": "=key.h * l"}, {"P": "=T_max * 500"}, {"P": ""}],
    "stress_basics": [
        {"sigma_2": "98.1 MPa"},
        {"theta_n": "39.8°"},
        {"P": "144 N"},
        {"T1": "=P1 / n * 745.7 / 735.5"},
        {"Te": "=M + T"},
    ],
    "combined_loads": [{"eta": "20 mm"}, {"Me": "=M + Te"}, {"sigma_c": "391 kgf"}, {"sigma_b": "=M_max * h / I"}],
    "springs": [
        {"tau": "63.7 MPa"},
        {"y_formula": "12 F l^3 / (E b0 t^3)"},
        {"Na": "=30 * E * d^4 / (64 * D * F * R)"},
        {"k": "5 N/m"},
    ],
    "torsion": [
        {"Ip": "=pi * d^4 / 64"},
        {"tau_solid": "=T * d_o / Ip_solid"},
        {"mass_ratio": "0.4"},
        {"psi_solid": "0.0249°"},
    ],
}


def worked_rows(problem, slips, digits):
    values = {name: given.value for name, given in problem.givens.items()}
    for name, step in problem.steps.items():
        slip, unit = slips.get(name), step.unit
        if slip and slip.startswith("="):
            values[name], slip = Formula(parse(slip[1:]), problem.scope)(values), None
        else:
            values[name] = step.settle(step.formula(values))
        if not step.asked:
            continue
        if slip is not None:
            yield name, slip, ""
        elif step.question.kind == "written":
            yield name, "It saves over half the mass for under half as much stress again, so it pays.", ""
        elif step.question.kind == "derivation":
            yield name, as_text(step.formula.tree), ""
        elif step.lookup:
            yield name, step.show(values[name]), ""
        elif math.isfinite(values[name]):
            number = float(f"{values[name] / unit.factor:.{4 if step.least else digits}g}")
            yield name, number, unit.pretty


def write_workbook(path, rows):
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        sheet = book.add_worksheet("Answers")
        sheet.set_column(0, 5, 16)
        for at, row in enumerate([HEADER, *rows]):
            sheet.write_row(at, 0, row)


def write_table(path, rows):
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream).writerows([HEADER, *rows])


def write_class(folder, name, slips):
    generator, rubric = random.Random(name), load_rubric(name)
    names = random.Random(0).sample([f"{family} {given}" for family in FAMILY for given in GIVEN], 18) + OTHER_NAMES
    random.Random(0).shuffle(names)
    plans = [*slips, *[{}] * (len(names) - len(slips))]
    generator.shuffle(plans)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    everyone = []
    for number, (person, plan) in enumerate(zip(names, plans, strict=True), 401):
        student, digits = f"{number:04}", generator.choice((3, 4))
        rows = [
            [student, person, problem.name, *row]
            for problem in rubric.problems
            for row in worked_rows(problem, plan, digits)
        ]
        if name not in ("report06", "report07"):
            everyone += rows
        elif number % 6:
            write_workbook(folder / f"{student}.xlsx", rows)
        else:
            write_table(folder / f"{student}.csv", rows)
    if everyone:
        write_table(folder / "class.csv", everyone)


def main(root=Path(__file__).parent):
    for name, slips in SLIPS.items():
        write_class(root / name, name, slips)


if __name__ == "__main__":
    main()
