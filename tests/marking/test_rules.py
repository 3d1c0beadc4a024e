"""Expected verdicts rest on hand calculations, given beside each case."""

import pytest

import grader
from tests.marking.marked import mark, own_problem, verdicts
from tests.sheets import write


@pytest.mark.parametrize(
    ("rubric", "answers", "expected"),
    [
        # 1% of 1909.86 is 19.1
        ("report06", {"T": "1928 N·m"}, "correct"),
        ("report06", {"T": "1931 N·m"}, "wrong"),
        ("report06", {"T": "2000 N·m"}, "too_few_digits"),
        # T = 1900 gives 59.91 mm, within tolerance; the shaft still needs 60.014
        ("report06", {"T": "1900 N·m", "d_min": "59.9 mm", "d": "60 mm"}, "correct correct undersized"),
        # 6.0014 mm is needed for T = 1.91
        ("report06", {"T": "1.91 N·m", "d_min": "6.00 mm", "d": "6 mm"}, "unit_scale follow_through undersized"),
        ("report06", {"d": "63 m"}, "unit_scale"),
        ("report06", {"d": "2.48 in"}, "correct"),
        ("report06", {"d": "63"}, "unit_missing"),
        ("report06", {"d_min": "60.01 mm", "d": "200 mm"}, "correct wrong"),
        # blank steps are crossed: cbrt(16 × 1.91 / (π × 45e6)) = 6.001 mm
        ("report06", {"d_min": "6.001 mm", "d": "7 mm"}, "unit_scale follow_through"),
        ("report06", {"T": "200 N·m", "d": "30 mm"}, "unit_system follow_through"),
        ("report06", {"theta": "0.0247", "theta_deg": "1.415"}, "correct unit_missing"),
        ("report06", {"theta": "1.415°", "theta_deg": "0.0247 rad"}, "unit_system unit_system"),
        ("report06", {"E": "1.95e11"}, "unit_missing"),
        # Ip from 60.01 in place of 63: π × 60.01⁴ / 32 = 1.273e6
        ("report06", {"d_min": "60.01 mm", "d": "63 mm", "Ip": "1.273e6 mm⁴"}, "correct correct formula"),
        ("report07", {"d_shear": "5 cm"}, "wrong"),
        ("report07", {"d_shear": "1 m"}, "wrong"),
        ("report07", {"d_shear": "40 mm"}, "rounded_down"),
        # 50 kgf·m and 40 kgf·m: the same slip twice
        ("report07", {"T": "50 kg·m", "M": "40 kg·m"}, "unit_system follow_through"),
        # with T = 0, Te = M would "follow"
        ("report07", {"T": "0 N·m", "M": "392.4 N·m", "Te": "392.4 N·m"}, "wrong correct formula"),
        # 392.4 + 490.5
        ("report07", {"Te": "882.9 N·m"}, "formula"),
        (
            "report07",
            {"T": "491 N·m", "M": "392 N·m", "Te": "510 N·m", "Me": "628 N·m"},
            "correct correct swapped swapped",
        ),
        # two separate slips are both charged: F D, then 32 for 16 on Te = 1056.6
        ("report07", {"T": "981 N·m", "d_shear": "62.1 mm"}, "formula formula"),
        # 12×8 is for shafts over 38 mm; 12 × 39 = 468. 9×7 is in no table; 9 × 39 = 351
        ("report08", {"key": "12x8", "A_shear": "468 mm²"}, "wrong follow_through"),
        ("report08", {"key": "9 x 7 mm", "A_shear": "351 mm²"}, "wrong follow_through"),
        ("report08", {"A_shear": "390 mm²"}, "correct"),
        ("report08", {"A_shear": "63"}, "wrong"),
        ("report08", {"key": "b=10, h=8"}, "correct"),
        ("report08", {"key": "8x7 or 10x8"}, "unreadable"),
    ],
)
def test_verdicts(rubric, answers, expected):
    assert verdicts(rubric, **answers) == expected


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("⁴√(64αFl²/πEi)", "correct"),
        ("d = (64 alpha F l^2/(pi E i))^(1/4)", "correct"),
        ("√(8 l √(α F/(π E i)))", "correct"),
        (r"\sqrt[4]{\frac{64 \alpha F l^{2}}{\pi E i}}", "correct"),
        ("(32αFl²/(πEi))^0.25", "wrong"),
        ("(64 α F l^2/(π E I))^(1/4) + x", "unreadable"),
        ("(64 α F L^2/(π E I))^(1/4)", "unreadable"),
        ("__import__('os')", "unreadable"),
    ],
)
def test_derivations(formula, verdict):
    assert verdicts("report04", d_formula=formula) == verdict


def test_a_formula_with_two_readings_is_not_given_the_better_one():
    assert verdicts("springs", "leaf_spring", y_formula="F l^3/(E b0 t^3) * 12/4 (2)") == "unreadable"


def test_lists_and_periods():
    assert verdicts("stress_basics", "plane_stress", theta_n="109.9°", theta_t="64.9° or 154.9°") == "correct correct"
    assert verdicts("stress_basics", "plane_stress", theta_n="19.9° or 33.3°") == "wrong"
    assert verdicts("stress_basics", "plane_stress", sigma_1="±58.1 MPa") == "unreadable"


def test_what_follows_from_a_wild_value_keeps_its_credit_and_is_flagged():
    # cbrt(16 × 77777 / (π × 45e6)) = 206.5 mm
    found = mark("report06", T="77777 N·m", d_min="206.5 mm")
    assert (found["T"].verdict, found["T"].review) == ("wrong", False)
    assert (found["d_min"].verdict, found["d_min"].points, found["d_min"].review) == ("follow_through", 3, True)


def test_messages_use_the_students_numbers():
    assert mark("report07", T="50 N·m")["T"].message == "You used the mass, 200 kg, as a force. Multiply by g."
    assert "200 kg" in mark("report07", language="ja", T="50 N·m")["T"].message
    assert "40 kW, as 40 W" in mark("report06", T="1.91 N·m")["T"].message
    assert "12% above" in mark("report07", Te="703.7 N·m")["Te"].message
    assert "60.01 mm, so 60 mm is too small" in mark("report06", d="60 mm")["d"].message


def test_the_value_is_null_for_another_dimension():
    assert mark("report07", T="491 N")["T"].value is None
    assert mark("report07", T="0.491 kN·m")["T"].value == 491


def test_a_requirement_that_equals_a_size_but_for_noise():
    rubric = own_problem(
        '[givens]\na = "0.1 m"\nb = "0.2 m"\n[steps.d]\nformula = "a + b"\nunit = "mm"\nseries = "shaft"'
    )
    assert verdicts(rubric, d="300 mm") == "correct"


def test_a_term_left_out_is_simpler_than_a_prefix():
    rubric = own_problem('[givens]\na = "3 kN"\nb = "4 kN"\n[steps.R]\nformula = "sqrt(a^2 + b^2)"\nunit = "kN"')
    assert verdicts(rubric, R="4.00 kN") == "formula"


def test_a_slip_that_breaks_dimensions_is_found_in_each_working_system():
    # F / d in place of F / d²: 5000 / 20 = 250 in N and mm; 5000 / 0.02 Pa = 0.25 MPa in N and m
    rubric = own_problem('[givens]\nF = "5 kN"\nd = "20 mm"\n[steps.s]\nformula = "F / d^2"\nunit = "MPa"')
    assert [verdicts(rubric, s=text) for text in ("250 MPa", "0.25 MPa")] == ["formula", "formula"]


def test_rounding_in_a_step_that_is_not_asked():
    # a = 1.004 is rounded to 1.00, and its fourth power is then 1.6% low
    spec = '[givens]\nx = 1.004\n[steps.a]\nformula = "x"\n[steps.b]\nformula = "3.21 * a^4"'
    assert verdicts(own_problem(spec, "steps.b = {}"), b="3.21") == "correct"


def test_a_named_mistake_comes_before_the_automatic_ones():
    steps = 'steps.T = { points = 4, mistakes = [{ formula = "F * D", message = "Use the radius.", credit = 0.25 }] }'
    rubric = grader.load_rubric(write("rubric.toml", f"format = 1\n[problems.hoist_shaft]\n{steps}"))
    found = mark(rubric, T="981 N·m")["T"]
    assert (found.verdict, found.message, found.points) == ("formula", "Use the radius.", 1)


def test_a_rubric_can_insist_on_one_row_and_set_credit():
    text = (
        'format = 1\n[credit]\nwrong = 0.1\n[problems.parallel_key.steps]\nkey = { boundary = "lower", credit = { '
        "wrong = 0.5 } }\nl = {}"
    )
    found = mark(grader.load_rubric(write("rubric.toml", text)), key="10x8", l="77.7 mm")
    assert [(each.verdict, each.points) for each in found.values()] == [("wrong", 0.5), ("wrong", 0.1)]


SOLVER = """
def side(area):
    x = 1.0
    while abs(x * x - area) > 1e-9:
        x = (x + area / x) / 2
    return x
"""


def test_follow_through_works_through_a_solver_that_does_not_converge_for_every_value():
    write("roots.py", SOLVER)
    rubric = own_problem(
        'solver = "roots.py"\n[functions.side]\ninputs = ["mm^2"]\noutput = "mm"\n[givens]\nF = "9 kN"\ns = "10 MPa"\n'
        '[steps.A]\nformula = "F / s"\nunit = "mm^2"\n[steps.a]\nformula = "side(A)"\nunit = "cm"'
    )
    assert verdicts(rubric, A="900 mm²", a="30 mm") == "correct correct"
    assert verdicts(rubric, A="1369 mm²", a="37 mm") == "wrong follow_through"
    assert "could not be checked" in mark(rubric, A="-900 mm²", a="12.3 mm")["a"].review_reason


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ({"T": "539.6 N·m", "M": "431.6 N·m"}, "wrong follow_through"),  # 220 kg
        ({"T": "613.1 N·m", "M": "490.5 N·m"}, "wrong follow_through"),  # 250 kg
        ({"T": "500 N·m", "M": "400 N·m"}, "too_few_digits follow_through"),  # g = 10
        ({"T": "539.6 N·m", "M": "441.7 N·m"}, "wrong wrong"),
    ],
)
def test_a_given_that_is_misread_in_no_known_way_is_charged_once(answers, expected):
    assert verdicts("report07", **answers) == expected


def test_angles_that_are_swapped_and_signs_in_words():
    assert verdicts("stress_basics", "plane_stress", theta_n="64.9°", theta_t="19.9°") == "swapped swapped"
    found = mark("stress_basics", "plane_stress", sigma_1="58.1 MPa (compression)", sigma_2="圧縮: 98.1 MPa")
    assert [(each.verdict, each.review) for each in found.values()] == [("correct", True), ("correct", False)]


@pytest.mark.parametrize(
    ("formula", "typed", "verdict"),
    [
        ("L * (1 + a * dT)", "L + L a dT", "correct"),
        ("L * (1 + a * dT)", "L (1 - a dT)", "wrong"),
        ("L * (1 + a * dT)", "y = L x (1 + a dT) = 2.001 m", "correct"),
        ("L * cos(theta)^2", "L cos²θ", "correct"),
        ("L * cos(theta)^2", "L(1+cos2θ)/2", "correct"),
        ("L * pi * (a * dT)^(1/4)", "3.14 L (a dT)^¼", "correct"),
        ("L * (a * dT)^(1/4)", "L (a dT)^1/4", "correct"),
        ("L / 2 * (1 + a * dT)", "L/2 (1 + a dT)", "unreadable"),
    ],
)
def test_derivations_with_small_terms_and_loose_notation(formula, typed, verdict):
    givens = '[givens]\nL = "2 m"\na = "1.2e-5 1/K"\ndT = "40 K"\ntheta = "30 deg"'
    assert (
        verdicts(own_problem(f'{givens}\n[steps.y]\nkind = "derivation"\nformula = "{formula}"\nunit = "m"'), y=typed)
        == verdict
    )


def test_revolutions_agree_with_rpm():
    # 400e6 / 850 / 60 = 7843 h; 850 × 2 = 1700
    givens = '[givens]\nn = "850 rpm"\nL = "400e6 rev"\nt = "2 min"\n[steps]\n'
    rubric = own_problem(givens + 'life = { formula = "L / n", unit = "h" }\nN = { formula = "n * t", unit = "rev" }')
    assert verdicts(rubric, life="7843 h", N="1700 rev") == "correct correct"
    with pytest.raises(grader.AuthorError, match="nothing in the formula is in revolutions"):
        own_problem(givens + 'N = { formula = "8 * 1e6", unit = "rev" }')


def test_a_solver_can_neither_print_into_the_results_nor_end_the_program(capsys):
    spec = 'solver = "s.py"\nfunctions.f.inputs = [""]\n[givens]\nx = 1\n[steps.y]\nformula = "f(x)"'
    write("s.py", "def f(x):\n    print(x)\n    return x")
    own_problem(spec)
    assert capsys.readouterr().out == ""
    write("s.py", "raise SystemExit(0)")
    with pytest.raises(grader.AuthorError, match=r"s\.py does not load"):
        own_problem(spec)
