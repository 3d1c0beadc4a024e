"""The ways in which a value goes into a formula in the wrong unit."""

import math
import re
from collections.abc import Hashable, Iterator
from functools import cache, lru_cache

from grader.assignment.problem import Problem
from grader.assignment.verdicts import Verdict
from grader.language import Phrase
from grader.marking.slip import COMMON, OCCASIONAL, RARE, UNCONVERTED, Slip, subject
from grader.units.reading import author_unit
from grader.units.systems import KGF_CENTIMETRE, NEWTON_METRE, NEWTON_MILLIMETRE, POUND_INCH, System
from grader.units.unit import FORCE, LENGTH, MASS, NUMBER, POWER, RATE, STANDARD_GRAVITY, Unit, is_power_of_ten

_METRIC = (
    "m mm cm μm m^2 mm^2 cm^2 m^3 mm^3 cm^3 m^4 mm^4 cm^4 kg g t N kN kgf N/m N/mm kN/m kgf/cm N*m N*mm kN*m kgf*cm "
    "kgf*m kgf*mm Pa kPa MPa GPa kgf/cm^2 kgf/mm^2 W kW PS hp rad/s rpm rev/s rad deg rad/m deg/m rad/mm m/s "
    "m/min s min h"
)
_US = "in ft in^2 ft^2 in^3 in^4 lbf kip lbf/in lbf/ft lbf*in lbf*ft kip*in kip*ft psi ksi psf ft/s in/s ft/min"
_US_SYMBOL = re.compile(r'\b(?:in|inch|ft|feet|foot|lbf?|kips?|[pk]si|Mpsi)(?![a-z])|"')
_ROUND = re.compile(r"[dDrR](?:_\w+|\d|[iomp])?|dia\w*|bore|radius")
_ROUND_LABEL = re.compile(r"diameter|radius|bore|径", re.IGNORECASE)


@lru_cache(maxsize=256)
def uses_us_units(problem: Problem) -> bool:
    return any(_US_SYMBOL.search(unit.text) for unit in problem.scope.units.values())


@lru_cache(maxsize=256)
def working_systems(problem: Problem) -> list[System]:
    gravitational = problem.part.gravitational or any("kgf" in unit.text for unit in problem.scope.units.values())
    return [NEWTON_METRE, NEWTON_MILLIMETRE] + [KGF_CENTIMETRE] * gravitational + [POUND_INCH] * uses_us_units(problem)


@cache
def _units(symbols: str) -> list[Unit]:
    return [author_unit(symbol) for symbol in symbols.split()]


@lru_cache(maxsize=1024)
def siblings(unit: Unit, with_us: bool) -> list[Unit]:
    """The units that one of this kind gets confused with."""
    candidates = _units(_METRIC) + (_units(_US) if with_us else [])
    return [each for each in candidates if each.dimension == unit.dimension and bool(each.angle) == bool(unit.angle)]


def verdict_for(factor: float) -> Verdict:
    return "unit_scale" if is_power_of_ten(factor) else "unit_system"


def habit_for(unit: Unit, factor: float) -> Hashable:
    return unit.dimension, round(math.log(factor), 6)


def is_round_size(problem: Problem, name: str) -> bool:
    """Whether a length looks like a diameter or a radius."""
    if problem.scope.units.get(name, Unit()).dimension != LENGTH:
        return False
    return bool(_ROUND.fullmatch(name) or _ROUND_LABEL.search(" ".join(problem.labels.get(name, ()))))


def _factors(problem: Problem, unit: Unit) -> Iterator[tuple[float, float]]:
    """Each factor by which a value in `unit` may come out wrong, with its cost."""
    systems = [system.size_of(unit) for system in working_systems(problem)]
    for size in systems:
        yield size / unit.factor, UNCONVERTED
    if unit.is_angle:
        yield from ((math.degrees(1), UNCONVERTED), (math.radians(1), COMMON))
    elif unit.dimension == RATE:
        yield from ((factor, COMMON) for factor in (1 / math.tau, 60 / math.tau, 60, math.tau))
        yield from ((factor, OCCASIONAL) for factor in (math.tau / 60, 1 / 60))
    elif unit.dimension != NUMBER:
        yield from ((first / second, COMMON) for first in systems[:2] for second in systems[:2])
        yield from ((factor, COMMON + 0.5) for factor in (1e-3, 1e3))
        yield from ((factor, OCCASIONAL) for factor in (1e-6, 1e6))
        yield from ((unit.factor / size, OCCASIONAL) for size in systems)
    if unit.dimension == FORCE:
        yield from ((factor, COMMON) for factor in (1 / STANDARD_GRAVITY, STANDARD_GRAVITY))
    if unit.dimension in (FORCE, MASS):
        return
    metric = is_power_of_ten(unit.factor)
    for sibling in siblings(unit, uses_us_units(problem)):
        factor = sibling.factor / unit.factor
        if unit.dimension == POWER:
            yield factor, RARE if metric else COMMON
        elif unit.dimension == LENGTH or (not metric and not unit.angle):
            yield from ((factor, OCCASIONAL), (1 / factor, RARE))


@lru_cache(maxsize=4096)
def misreadings(problem: Problem, name: str) -> list[Slip]:
    unit, named = problem.scope.units[name], subject(problem, name)
    cheapest: dict[Hashable, Slip] = {}

    def slip(factor: float, verdict: Verdict, cost: float, key: str, habit: Hashable = None) -> Slip:
        same_number = [each for each in siblings(unit, True) if math.isclose(each.factor, unit.factor * factor)]
        message = Phrase(key, subject=named)
        return Slip(
            name, lambda values: values[name] * factor, verdict, cost, message, habit, True, (*same_number, unit)[0]
        )

    for factor, cost in sorted(_factors(problem, unit), key=lambda pair: pair[1]):
        if not math.isclose(factor, 1):
            key = (
                "marking.angle_unit"
                if unit.is_angle
                else "marking.speed_unit"
                if unit.dimension == RATE
                else "marking.input_unit"
            )
            habit = habit_for(unit, factor)
            cheapest.setdefault(habit, slip(factor, verdict_for(factor), cost, key, habit))
    slips = list(cheapest.values())
    if is_round_size(problem, name):
        slips += [
            slip(2, "formula", COMMON - 0.2, "marking.diameter_for_radius"),
            slip(0.5, "formula", COMMON - 0.2, "marking.radius_for_diameter"),
        ]
    elif unit.dimension == MASS:
        slips.append(slip(STANDARD_GRAVITY, "unit_system", COMMON, "marking.weight_for_mass"))
    elif unit.dimension == RATE and unit.angle:
        slips += [slip(factor, "formula", OCCASIONAL, "marking.pi_in_speed") for factor in (1 / math.pi, 1 / 2)]
    elif unit.dimension == LENGTH and name in problem.givens:
        slips += [
            slip(2, "formula", RARE, "marking.length_doubled"),
            slip(0.5, "formula", RARE, "marking.length_halved"),
        ]
    return slips
