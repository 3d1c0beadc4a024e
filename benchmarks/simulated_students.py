"""Students for problems outside the library. Their right working and their slips are plain arithmetic, written here.

Nothing in this file comes from the grader. Each working takes the givens and earlier answers as attributes of `v`, as
numbers in the units named, and gives a number in the step's unit.
"""

from math import atan, cbrt, cos, degrees, exp, log, pi, radians, sin, sqrt, tan
from typing import NamedTuple

SCALE, SYSTEM, FORMULA, SIGN = "unit_scale", "unit_system", "formula", "sign"


class Step:
    def __init__(self, name, formula, unit, right, *slips, keys=""):
        self.name, self.formula, self.unit, self.right, self.keys = name, formula, unit, right, keys
        self.slips = list(zip(slips[::2], slips[1::2], strict=True))


class Problem(NamedTuple):
    name: str
    givens: dict
    """For each given: its least value, its greatest, and its unit."""
    steps: list


# fmt: off
PROBLEMS = [
    Problem("belt_drive", {"P": (2, 30, "kW"), "n": (300, 1500, "rpm"), "D": (120, 400, "mm"), "mu": (0.2, 0.4, ""), "wrap": (130, 175, "deg")}, [
        Step("v", "n * D / 2", "m/s", lambda v: pi * v.D / 1000 * v.n / 60,
             SCALE, lambda v: pi * v.D * v.n / 60,
             SYSTEM, lambda v: pi * v.D / 1000 * v.n,
             SYSTEM, lambda v: v.D / 2000 * v.n,
             SYSTEM, lambda v: v.D / 2000 * v.n / 60,
             FORMULA, lambda v: 2 * 3.14 * v.D / 1000 * v.n / 60),
        Step("Fe", "P / v", "N", lambda v: v.P * 1000 / v.v,
             SCALE, lambda v: v.P / v.v,
             SYSTEM, lambda v: v.P * 735.5 / v.v,
             SYSTEM, lambda v: v.P * 1000 / v.v / 9.8),
        Step("ratio", "exp(mu * wrap)", "", lambda v: exp(v.mu * radians(v.wrap))),
        Step("F1", "Fe * ratio / (ratio - 1)", "N", lambda v: v.Fe * v.ratio / (v.ratio - 1),
             FORMULA, lambda v: v.Fe * v.ratio / (v.ratio + 1),
             FORMULA, lambda v: v.Fe / (v.ratio - 1)),
        Step("F2", "F1 - Fe", "N", lambda v: v.F1 - v.Fe,
             FORMULA, lambda v: v.F1 + v.Fe,
             SIGN, lambda v: v.Fe - v.F1),
    ]),
    Problem("hanging_rod", {"m": (300, 4000, "kg"), "g": (9.81, 9.81, "m/s^2"), "sigma_a": (60, 160, "MPa"), "L": (1.2, 6, "m"), "E": (190, 210, "GPa")}, [
        Step("W", "m * g", "N", lambda v: v.m * 9.81,
             SYSTEM, lambda v: v.m,
             SCALE, lambda v: v.m * 9.81 / 1000),
        Step("d_min", "sqrt(4 * W / (pi * sigma_a))", "mm", lambda v: sqrt(4 * v.W / (pi * v.sigma_a)),
             FORMULA, lambda v: sqrt(v.W / (pi * v.sigma_a)),
             FORMULA, lambda v: sqrt(4 * v.W / v.sigma_a),
             FORMULA, lambda v: cbrt(4 * v.W / (pi * v.sigma_a)),
             FORMULA, lambda v: 4 * v.W / (pi * v.sigma_a),
             SCALE, lambda v: sqrt(4 * v.W / 1000 / (pi * v.sigma_a)),
             keys='bound = "min"'),
        Step("d", "d_min", "mm", lambda v: -(-v.d_min // 2) * 2, keys='round_up = "2 mm"'),
        Step("A", "pi * d^2 / 4", "mm^2", lambda v: pi * v.d**2 / 4,
             FORMULA, lambda v: pi * v.d**2,
             FORMULA, lambda v: v.d**2 / 4,
             FORMULA, lambda v: pi * v.d / 4,
             FORMULA, lambda v: pi * v.d_min**2 / 4),
        Step("stretch", "W * L / (A * E)", "mm", lambda v: v.W * v.L * 1000 / (v.A * v.E * 1000),
             SCALE, lambda v: v.W * v.L / (v.A * v.E * 1000),
             SCALE, lambda v: v.W * v.L * 1000 / (v.A * v.E)),
    ]),
    Problem("rectangular_beam", {"w": (2, 15, "kN/m"), "F": (3, 20, "kN"), "L": (2.2, 6, "m"), "b": (60, 110, "mm"), "h": (160, 320, "mm"), "E": (190, 210, "GPa")}, [
        Step("M", "w * L^2 / 8 + F * L / 4", "kN*m", lambda v: v.w * v.L**2 / 8 + v.F * v.L / 4,
             FORMULA, lambda v: v.w * v.L**2 / 8,
             FORMULA, lambda v: v.F * v.L / 4,
             FORMULA, lambda v: v.w * v.L**2 / 4 + v.F * v.L / 4,
             FORMULA, lambda v: v.w * v.L / 8 + v.F * v.L / 4,
             SCALE, lambda v: v.w * v.L**2 / 8 + v.F * 1000 * v.L / 4),
        Step("I", "b * h^3 / 12", "mm^4", lambda v: v.b * v.h**3 / 12,
             FORMULA, lambda v: v.h * v.b**3 / 12,
             FORMULA, lambda v: v.b * v.h**2 / 12,
             FORMULA, lambda v: v.b * v.h**3 / 6,
             SCALE, lambda v: v.b / 10 * (v.h / 10) ** 3 / 12),
        Step("sigma", "M * (h / 2) / I", "MPa", lambda v: v.M * 1e6 * v.h / 2 / v.I,
             SCALE, lambda v: v.M * 1e3 * v.h / 2 / v.I,
             FORMULA, lambda v: v.M * 1e6 * v.h / v.I,
             FORMULA, lambda v: v.M * 1e6 * v.b / 2 / v.I),
        Step("sag", "5 * w * L^4 / (384 * E * I) + F * L^3 / (48 " "* E * I)", "mm", lambda v: (5 * v.w * v.L**4 / 384 + v.F * v.L**3 / 48) * 1e9 / (v.E * v.I),
             FORMULA, lambda v: v.F * v.L**3 / 48 * 1e9 / (v.E * v.I),
             FORMULA, lambda v: (v.w * v.L**4 / 384 + v.F * v.L**3 / 48) * 1e9 / (v.E * v.I),
             SCALE, lambda v: (5 * v.w * v.L**4 / 384 + v.F * v.L**3 / 48) * 1e12 / (v.E * v.I)),
    ]),
    Problem("helical_gear", {"T": (40, 600, "N*m"), "d": (60, 240, "mm"), "alpha": (18, 25, "deg"), "beta": (12, 32, "deg")}, [
        Step("Ft", "2 * T / d", "N", lambda v: 2 * v.T * 1000 / v.d,
             FORMULA, lambda v: v.T * 1000 / v.d,
             SCALE, lambda v: 2 * v.T / v.d),
        Step("Fr", "Ft * tan(alpha) / cos(beta)", "N", lambda v: v.Ft * tan(radians(v.alpha)) / cos(radians(v.beta)),
             FORMULA, lambda v: v.Ft * tan(radians(v.alpha)) / sin(radians(v.beta)),
             FORMULA, lambda v: v.Ft * tan(radians(v.alpha)),
             FORMULA, lambda v: v.Ft * tan(radians(v.beta)) / cos(radians(v.alpha)),
             SYSTEM, lambda v: v.Ft * tan(v.alpha) / cos(v.beta)),
        Step("Fa", "Ft * tan(beta)", "N", lambda v: v.Ft * tan(radians(v.beta)),
             SYSTEM, lambda v: v.Ft * tan(v.beta),
             FORMULA, lambda v: v.Ft * tan(radians(v.alpha))),
        Step("R", "sqrt(Ft^2 + Fr^2)", "N", lambda v: sqrt(v.Ft**2 + v.Fr**2),
             FORMULA, lambda v: v.Ft + v.Fr,
             FORMULA, lambda v: sqrt(v.Ft**2 - v.Fr**2),
             FORMULA, lambda v: v.Ft**2 + v.Fr**2),
        Step("angle", "atan(Fr / Ft)", "deg", lambda v: degrees(atan(v.Fr / v.Ft)),
             SYSTEM, lambda v: atan(v.Fr / v.Ft),
             FORMULA, lambda v: degrees(atan(v.Ft / v.Fr))),
    ]),
    Problem("tube_column", {"Do": (70, 120, "mm"), "Di": (35, 60, "mm"), "L": (1.5, 4, "m"), "E": (190, 210, "GPa"), "Sy": (230, 420, "MPa"), "S": (2.2, 3.8, "")}, [
        Step("I", "pi * (Do^4 - Di^4) / 64", "mm^4", lambda v: pi * (v.Do**4 - v.Di**4) / 64,
             FORMULA, lambda v: pi * (v.Do**4 - v.Di**4) / 32,
             FORMULA, lambda v: pi * (v.Do**4 + v.Di**4) / 64,
             FORMULA, lambda v: pi * v.Do**4 / 64,
             FORMULA, lambda v: pi * (v.Do**3 - v.Di**3) / 64,
             FORMULA, lambda v: pi * ((v.Do / 2) ** 4 - (v.Di / 2) ** 4) / 64),
        Step("P_euler", "pi^2 * E * I / L^2", "kN", lambda v: pi**2 * v.E * v.I / (v.L * 1000) ** 2,
             FORMULA, lambda v: pi * v.E * v.I / (v.L * 1000) ** 2,
             FORMULA, lambda v: v.E * v.I / (v.L * 1000) ** 2,
             SCALE, lambda v: pi**2 * v.E * v.I / v.L**2),
        Step("P_yield", "Sy * pi * (Do^2 - Di^2) / 4", "kN", lambda v: v.Sy * 3.14 * (v.Do**2 - v.Di**2) / 4000,
             SCALE, lambda v: v.Sy * pi * (v.Do**2 - v.Di**2) / 4),
        Step("P_safe", "min(P_euler, P_yield) / S", "kN", lambda v: min(v.P_euler, v.P_yield) / v.S,
             FORMULA, lambda v: max(v.P_euler, v.P_yield) / v.S,
             FORMULA, lambda v: min(v.P_euler, v.P_yield),
             FORMULA, lambda v: min(v.P_euler, v.P_yield) * v.S),
    ]),
    Problem("us_shaft", {"H": (8, 120, "hp"), "n": (200, 1800, "rpm"), "d": (1.1, 3, "in"), "L": (2, 9, "ft"), "G": (11000, 12000, "ksi")}, [
        Step("T", "H / n", "lbf*in", lambda v: 63025 * v.H / v.n,
             SYSTEM, lambda v: 5252 * v.H / v.n,
             SYSTEM, lambda v: 6600 * v.H / v.n),
        Step("tau", "16 * T / (pi * d^3)", "psi", lambda v: 16 * v.T / (pi * v.d**3),
             FORMULA, lambda v: 32 * v.T / (pi * v.d**3),
             FORMULA, lambda v: 16 * v.T / (pi * (v.d / 2) ** 3),
             SYSTEM, lambda v: 16 * v.T / 12 / (pi * v.d**3)),
        Step("twist", "32 * T * L / (pi * " "G * d^4)", "deg", lambda v: degrees(32 * v.T * v.L * 12 / (pi * v.G * 1000 * v.d**4)),
             SYSTEM, lambda v: degrees(32 * v.T * v.L / (pi * v.G * 1000 * v.d**4)),
             SYSTEM, lambda v: 32 * v.T * v.L * 12 / (pi * v.G * 1000 * v.d**4),
             SCALE, lambda v: degrees(32 * v.T * v.L * 12 / (pi * v.G * v.d**4))),
    ]),
    Problem("pressure_vessel", {"p": (6, 25, "kgf/cm^2"), "D": (60, 180, "cm"), "t": (7, 19, "mm"), "rise": (30, 90, "K"), "a": (0.000011, 0.000018, "1/K"), "E": (190, 210, "GPa")}, [
        Step("hoop", "p * D / (2 * t)", "MPa", lambda v: v.p * 0.0981 * v.D * 10 / (2 * v.t),
             SCALE, lambda v: v.p * 0.0981 * v.D / (2 * v.t),
             SYSTEM, lambda v: v.p * v.D * 10 / (2 * v.t),
             FORMULA, lambda v: v.p * 0.0981 * v.D * 10 / (4 * v.t)),
        Step("axial", "hoop / 2 - E * a * rise", "MPa", lambda v: v.hoop / 2 - v.E * 1000 * v.a * v.rise,
             FORMULA, lambda v: v.hoop / 2 + v.E * 1000 * v.a * v.rise,
             FORMULA, lambda v: v.hoop / 2),
        Step("mises", "sqrt(hoop^2 - hoop * axial + " "axial^2)", "MPa", lambda v: sqrt(v.hoop**2 - v.hoop * v.axial + v.axial**2),
             FORMULA, lambda v: sqrt(v.hoop**2 + v.axial**2),
             FORMULA, lambda v: sqrt(v.hoop**2 + v.hoop * v.axial + v.axial**2)),
    ]),
    Problem("flywheel", {"m": (40, 400, "kg"), "D": (450, 950, "mm"), "n": (200, 900, "rpm"), "t": (3, 25, "s"), "k": (120, 900, "N/mm"), "x": (1.2, 1.9, "")}, [
        Step("J", "m * D^2 / 8", "kg*m^2", lambda v: v.m * (v.D / 1000) ** 2 / 8,
             FORMULA, lambda v: v.m * (v.D / 1000) ** 2 / 2,
             SCALE, lambda v: v.m * v.D**2 / 8,
             SYSTEM, lambda v: v.m * 9.81 * (v.D / 1000) ** 2 / 8),
        Step("energy", "J * n^2 / 2", "kJ", lambda v: v.J * (2 * pi * v.n / 60) ** 2 / 2000,
             SYSTEM, lambda v: v.J * v.n**2 / 2000,
             SYSTEM, lambda v: v.J * (v.n / 60) ** 2 / 2000,
             FORMULA, lambda v: v.J * (2 * pi * v.n / 60) / 2000),
        Step("brake", "J * n / t", "N*m", lambda v: v.J * 2 * pi * v.n / 60 / v.t,
             SYSTEM, lambda v: v.J * 2 * pi * v.n / v.t),
        Step("f", "sqrt(k / m) / (2 * pi)", "Hz", lambda v: sqrt(v.k * 1000 / v.m) / (2 * pi),
             SCALE, lambda v: sqrt(v.k / v.m) / (2 * pi),
             SYSTEM, lambda v: sqrt(v.k * 1000 / v.m),
             FORMULA, lambda v: sqrt(v.m / (v.k * 1000)) / (2 * pi)),
        Step("decay", "log(x) / (2 * pi)", "", lambda v: log(v.x) / (2 * pi),
             FORMULA, lambda v: log(v.x, 10) / (2 * pi),
             FORMULA, lambda v: log(v.x) / pi),
    ]),
]

# Twelve steps each, for students who show only the last.
LONG_PROBLEMS = [
    Problem("geared_shaft", {"P": (2, 30, "kW"), "n": (600, 1800, "rpm"), "i": (2.2, 4.8, ""), "D": (160, 380, "mm"), "alpha": (18, 25, "deg"), "L": (320, 700, "mm"), "a": (90, 240, "mm"), "d": (32, 60, "mm"), "Sy": (280, 520, "MPa")}, [
        Step("T1", "P / n", "N*m", lambda v: v.P * 60000 / (2 * pi * v.n)),
        Step("T2", "T1 * i", "N*m", lambda v: v.T1 * v.i,
             FORMULA, lambda v: v.T1),
        Step("Ft", "2 * T2 / D", "N", lambda v: 2000 * v.T2 / v.D,
             FORMULA, lambda v: 1000 * v.T2 / v.D),
        Step("Fr", "Ft * tan(alpha)", "N", lambda v: v.Ft * tan(radians(v.alpha))),
        Step("F", "sqrt(Ft^2 + Fr^2)", "N", lambda v: sqrt(v.Ft**2 + v.Fr**2),
             FORMULA, lambda v: v.Ft + v.Fr),
        Step("R", "F * (L - a) / L", "N", lambda v: v.F * (v.L - v.a) / v.L),
        Step("M", "R * a", "N*m", lambda v: v.R * v.a / 1000),
        Step("Z", "pi * d^3 / 32", "mm^3", lambda v: pi * v.d**3 / 32,
             FORMULA, lambda v: pi * v.d**3 / 16),
        Step("sigma", "M / Z", "MPa", lambda v: 1000 * v.M / v.Z),
        Step("tau", "T2 / (2 * Z)", "MPa", lambda v: 500 * v.T2 / v.Z),
        Step("mises", "sqrt(sigma^2 + 3 * tau^2)", "MPa", lambda v: sqrt(v.sigma**2 + 3 * v.tau**2),
             FORMULA, lambda v: sqrt(v.sigma**2 + v.tau**2)),
        Step("S", "Sy / mises", "", lambda v: v.Sy / v.mises),
    ]),
    Problem("stacked_plates", {"a": (10, 90, "mm"), "b": (10, 90, "mm"), "c": (10, 90, "mm")}, [
        Step("s0", "a", "mm", lambda v: v.a),
        *(Step(f"s{at}", f"s{at - 1} * 1.07 + {'abc'[at % 3]} / 3", "mm", lambda v, at=at: vars(v)[f"s{at - 1}"] * 1.07 + vars(v)["abc"[at % 3]] / 3) for at in range(1, 12)),
    ]),
]
# fmt: on
