import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.common.language import Text, Unreadable
from grader.common.units.reading import author_unit
from grader.common.units.unit import LENGTH
from grader.model.assignment.answer import Answer, DecimalMark
from grader.problems.kinds.number import NumberQuestion
from grader.reading.answers.derivations import read_derivation
from grader.reading.answers.quantities import read_quantities
from grader.reading.answers.sections import read_fields
from tests.commands import ROOT

CASES = [
    line.split("\t")[:3]
    for name in ("typed.tsv", "typed-course.tsv")
    for line in (ROOT / "tests/cases" / name).read_text("utf-8").splitlines()[1:]
]
# Factors: 1 lbf = 4.448222 N, 1 in = 25.4 mm, 1 kgf = 9.80665 N, 1 PS = 735.49875 W.
MORE = [
    ("491 newton metres", "N*m", 491),
    ("1.91 kilonewton-meters", "N*m", 1910),
    ("491 ニュートンメートル", "N*m", 491),
    ("72.9 newtons per square millimetre", "MPa", 72.9),
    ("72.9 N·mm⁻²", "MPa", 72.9),
    ("72.9 MN/m2", "MPa", 72.9),
    ("100 foot-pounds", "N*m", 135.5818),
    ("1000 lbf/in²", "MPa", 6.894757),
    ("0.05 tf·m", "N*m", 490.3325),
    ("200*9.81*0.25 N·m", "N*m", 490.5),
    ("(392+628)/2 N·m", "N*m", 510),
    ("√2 m", "mm", 1414.2136),
    ("T = 1962 N × 0.25 m = 490.5 N·m", "N*m", 490.5),
    ("d ≧ 60.01mm", "mm", 60.01),
    ("答え：63mmとする", "mm", 63),
    ("63 mm (6.3 cm)", "mm", 63),
    ("63 mm (JIS B 0901)", "mm", 63),
    ("½ in", "mm", 12.7),
    ("T [kN·m] = 1.91", "N*m", 1910),
    ("0.4375 (43.75%)", "", 0.4375),
    ("1910 N x m clockwise", "N*m", 1910),
    ("63φ", "cm", 6.3),
    ("1.47万N", "kN", 14.7),
    ("2½ in", "mm", 63.5),
    ("5' 3\"", "mm", 1600.2),
    ("1'910 N·m", "N*m", 1910),
    ("200 1/min", "rpm", 200),
    ("200 回転/分", "rpm", 200),
    ("1500 rpm", "Hz", 25),
    ("19度54分", "deg", 19.9),
    ("$30^\\circ$", "deg", 30),
    ("12e-6 /°C", "1/K", 12e-6),
    *[
        (text, "mm", "unreadable")
        for text in (
            *("60 63", "60, 63 mm", "60/63 mm", "60~63 mm", "60 mm (63 mm)", "63 mm (or 65)", "63±1 mm", "< 63 mm"),
            *(
                "not 63 mm",
                "1.2.3 mm",
                "12,34,567 mm",
                "6.3×101 mm",
                "6.3 x 10-2 m",
                "1e-999 mm",
                "63 mm (cm)",
                "6·3 mm",
            ),
            *("d=60 D=63", "60 mm\n63 mm", "1/0 mm", "1/2π mm", "①63 mm", "9" * 500, "(" * 200 + "1" + ")" * 200),
        )
    ],
    # Any prefix on any unit
    ("2.5 GN·m", "kN*m", 2.5e6),
    ("0.2 TPa", "GPa", 200),
    ("3 Mg", "kg", 3000),
    ("12 mbar", "kPa", 1.2),
    ("2 klb", "N", 8896.443),
    ("40 μin", "mm", 0.001016),
    ("5 giganewtons", "MN", 5000),
    ("5 ギガニュートン", "MN", 5000),
    ("9.32 Mrev", "rev", 9.32e6),
    ("63 Mm", "mm", 63),
    ("2 k/ft", "kN/m", 29.18781),
    ("100 in-k", "kN*m", 11.29848),
    ("30 #/in", "N/mm", 5.253805),
    ("3 barg", "MPa", 0.3),
    ("4.6 MPa (g)", "MPa", 4.6),
    ("10 kgf/cm2G", "MPa", 0.980665),
    ("18 deg F", "K", 10),
    ("12e-6 /度", "1/K", 12e-6),
    ("450 μ", "", 450e-6),
    # Counted things
    ("8 bolts per side", "", 8),
    ("6 pins", "", 6),
    ("six rivets", "", 6),
    ("12 in total", "", 12),
    ("リベット6本", "", 6),
    ("132リンク", "", 132),
    ("3 条", "", 3),
    ("6.8万回", "", 68000),
    ("1.2 M cycles", "", 1.2e6),
    ("68k", "", 68000),
    ("2億回転", "rev", 2e8),
    ("3:2", "", 1.5),
    ("4 to 1", "", 4),
    # Remarks before and after
    ("At x = 2.6 m, M = 67.6 kN·m", "kN*m", 67.6),
    ("x = 2.6 m のとき M = 67.6 kN·m", "kN*m", 67.6),
    ("x=2.6mで最大67.6kN·m", "kN*m", 67.6),
    ("67.6 kN·m (x = 2.6 m)", "kN*m", 67.6),
    ("67.6 kN·m, x = 2.6 m", "kN*m", 67.6),
    ("M at 2.6 m = 67.6 kN·m", "kN*m", 67.6),
    ("67.6 kN·m at x = 2.6 m", "m", 2.6),
    ("2.6 m from the left support", "m", 2.6),
    ("2.6 m from x = 1 m", "m", 2.6),
    ("τ = 16T/πd³ = 50.5 MPa ≦ 100 MPa → OK", "MPa", 50.5),
    ("50.5 MPa (< 100 MPa), safe", "MPa", 50.5),
    ("50.5 MPa < 100 MPa なので安全", "MPa", 50.5),
    ("50.5 MPa なので安全", "MPa", 50.5),
    ("1.09 > 1 OK", "", 1.09),
    ("0.9 (not safe)", "", 0.9),
    ("図3より 1.35", "", 1.35),
    ("1.35 from Fig. 3", "", 1.35),
    ("60.01 mm, so use 63 mm", "mm", 63),
    ("d ≥ 60.01 → 63 mm", "mm", 63),
    ("60.01 mm rounded up to 63 mm", "mm", 63),
    ("軸径は63mmとなる", "mm", 63),
    ("5mmのすみ肉", "mm", 5),
    ("毎分2850回転", "rpm", 2850),
    ("時速 36 km", "m/s", 10),
    ("1万2500時間", "h", 12500),
    ("8 bolts (4 per side)", "", 8),
    ("8本 (7.3を切り上げ)", "", 8),
    ("1本あたり 34.7 kN", "kN", 34.7),
    ("(2) 84.2 MPa", "MPa", 84.2),
    ("minus 5 kN", "kN", -5),
    ("マイナス5 kN", "kN", -5),
    *[
        (text, "mm", "unreadable")
        for text in (
            *(
                "less than 63 mm",
                "half of 126 mm",
                "63 mm ではない",
                "63 mm 未満",
                "63 mm (negative)",
                "63 mm squared off",
            ),
            *("M12", "sin 30", "63 mm ↑↓", "60 to 63 mm", "between 60 and 63 mm", "5 N fillet", "63 mm or so 65 or 70"),
        )
    ],
    ("2 to 3", "", "unreadable"),
    ("8 pairs", "", "unreadable"),
    ("6 dozen", "", "unreadable"),
    ("1.35 MPa according to me", "", "unreadable"),
    ("40 mw", "kW", "unreadable"),
    ("2 ton", "kN", "unreadable"),
    ("3.33 s^-1", "rpm", "unreadable"),
]


def read(text, unit, **options):
    expected = author_unit(unit)
    (quantity,) = NumberQuestion(problem="", name="", label=Text(), unit=expected).read(Answer(text, **options))
    written = quantity.unit or expected
    assert written.dimension == expected.dimension
    return quantity.number * written.factor / expected.factor


@pytest.mark.parametrize(("text", "unit", "value"), [*CASES, *MORE], ids=lambda each: str(each)[:30])
def test_typed_answer(text, unit, value):
    if value == "unreadable":
        with pytest.raises(Unreadable):
            read(text, unit)
    else:
        assert read(text, unit) == pytest.approx(float(value), rel=1e-6)


@pytest.mark.parametrize(
    ("direction", "texts"),
    [
        ("compression", ["80 kN (C)", "80 kN C", "圧縮 80 kN", "80 kN（圧縮）", "80 kN in compression", "80 kN comp."]),
        ("tension", ["80 kN (T)", "引張: 80 kN", "80 kN, tensile", "F = 80 kN (T) in member 3"]),
        ("up", ["80 kN ↑", "↑ 80 kN", "80 kN upwards at A", "上向きに80 kN", "80 kN (up)"]),
        ("down", ["80 kN↓", "80 kN down", "80 kN 下向き"]),
        ("left", ["80 kN ←", "80 kN to the left", "80 kN 左向き"]),
        ("right", ["80 kN →", "80 kN (→)", "80 kN right", "80 kN ->"]),
        ("ccw", ["80 kN CCW", "80 kN counter-clockwise", "80 kN 反時計回り", "80 kN ↺"]),
        ("cw", ["80 kN cw", "80 kN (時計回り)"]),
        ("", ["80 kN rounded up", "80 kN 以上", "80 kN (切り上げ)", "80 kN at the left", "79.6 → 80 kN"]),
    ],
)
def test_directions(direction, texts):
    found = [read_quantities(text, author_unit("kN"))[0] for text in texts]
    assert [(each.number, each.unit.factor, each.direction) for each in found] == [(80, 1000, direction)] * len(texts)


def test_an_unknown_unit_is_named():
    with pytest.raises(Unreadable, match="blorps"):
        read("63 blorps", "mm")


def test_a_writer_of_decimal_commas():
    assert read("1,910 kN·m", "N*m", mark=DecimalMark.COMMA) == pytest.approx(1910)
    with pytest.raises(Unreadable, match="decimal mark or a thousands mark"):
        read("1.910 N·m", "N*m", mark=DecimalMark.COMMA)


def test_a_power_of_ten_in_the_unit_cell():
    assert read("1.55", "mm^4", sheet_unit="×10⁻⁶ m⁴") == pytest.approx(1.55e6)


PIECES = [
    *"0123456789.,eE+-*/^()×−±=≒°'\"%√π²⁻ \n\\{}$",
    "mm",
    "N",
    "kg",
    "or",
    "10",
    "in",
    "rad",
    "sqrt",
    "φ",
    "ー",
    "F",
    "l",
]


@settings(max_examples=1500)
@given(
    st.text(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=25).map("".join),
    st.sampled_from(["mm", "N*m", "deg", "rpm", ""]),
)
def test_any_text_gives_finite_values_or_a_refusal(text, unit):
    millimetre = author_unit("mm")
    with suppress(Unreadable):
        assert all(math.isfinite(each.number) for each in read_quantities(text, author_unit(unit)))
    with suppress(Unreadable):
        assert len(read_fields(text, {"b": millimetre, "h": millimetre}, "", DecimalMark.UNKNOWN)) == 2
    with suppress(Unreadable):
        assert read_derivation(text, {"F": author_unit("N"), "l": millimetre}, LENGTH)


@given(
    st.floats(1e-3, 1e7),
    st.sampled_from(["{:.4f}", "{:,.2f}", "{:.5e}", "{:.5E}"]),
    st.sampled_from(["{} mm", "d = {}mm", "{} [mm]"]),
)
def test_any_number_reads_back(number, style, frame):
    text = style.format(number)
    assert read(frame.format(text), "mm") == pytest.approx(float(text.replace(",", "")))
