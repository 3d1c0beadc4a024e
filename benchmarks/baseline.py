"""The script that an instructor would otherwise write for report07: python benchmarks/baseline.py FOLDER OUT.xlsx"""

import sys
from pathlib import Path

import pandas
import pint

KEY = {
    "T": ("490.5 N*m", 2),
    "M": ("392.4 N*m", 2),
    "Te": ("628.1 N*m", 3),
    "Me": ("510.3 N*m", 3),
    "d_shear": ("41.43 mm", 3),
    "d_bending": ("45.55 mm", 3),
    "d": ("50 mm", 4),
}


def main(folder, output):
    units = pint.UnitRegistry()
    key = {step: (units.Quantity(text), points) for step, (text, points) in KEY.items()}
    totals = []
    for path in sorted(Path(folder).glob("*.xlsx")):
        table = pandas.read_excel(path, engine="openpyxl", dtype={"student": str})
        score = 0
        for row in table.itertuples():
            expected, points = key[row.step]
            try:
                score += points * (abs(units.Quantity(row.answer, row.unit) - expected) <= 0.01 * expected)
            except pint.PintError:
                continue
        totals.append((table.student[0], table.name[0], score))
    pandas.DataFrame(totals, columns=["student", "name", "score"]).to_excel(output, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
