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

CASES = [line.split("\t")[:3] for line in (ROOT / "tests/cases/typed.tsv").read_text("utf-8").splitlines()[1:]]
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
