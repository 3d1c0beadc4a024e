"""Finds the slip that gives a student's number, by recomputing the step with each slip in turn."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from grader.answers.quantities import Quantity
from grader.assignment.problem import Mistake, Problem, Solution, Step
from grader.formulas.evaluation import Values
from grader.language import Phrase
from grader.language.figures import figure
from grader.marking.finding import Finding
from grader.marking.formula_slips import formula_slips
from grader.marking.precision import HAND_ARITHMETIC, is_rounded_up, place, rounded, telling_digits
from grader.marking.slip import COMMON, NAMED, OCCASIONAL, RARE, SIMPLEST, UNCONVERTED, Slip
from grader.marking.trail import Carried, Trail, sizes_for, step_sites
from grader.marking.unit_slips import habit_for, misreadings, siblings, uses_us_units, verdict_for
from grader.units.unit import NUMBER, RATE, STANDARD_GRAVITY, Unit, is_power_of_ten

_UNSEEN_STEP_COST = 0.3
_LOOSE_MATCH_COST = 0.9


class _Candidate(NamedTuple):
    slip: Slip
    between: tuple[Step, ...]
    """The unshown steps through which the slip reaches the step."""
    unshown: tuple[Step, ...]
    """All those on the way to the step."""


class _Match(NamedTuple):
    cost: float
    slip: Slip
    result: float
    values: Values
    intended: Carried | None = None
    """The right value behind a wrong label."""


@lru_cache(maxsize=1024)
def _candidates(problem: Problem, step: Step, shown: frozenset[str]) -> tuple[list[_Candidate], list[str]]:
    """The slips that can show at `step`, and every name that they read."""
    sites, unshown = step_sites(problem, step, shown)
    candidates = [_Candidate(slip, (), unshown) for slip in formula_slips(problem, step)]
    for site in sites:
        reached, between = {site}, []
        for each in unshown:
            if not reached.isdisjoint(each.formula.inputs):
                reached.add(each.name)
                between.append(each)
        slips = list(misreadings(problem, site)) if site in problem.scope.units else []
        if site in problem.steps and site not in shown:
            earlier_slips = formula_slips(problem, problem.steps[site])
            slips += [slip._replace(cost=slip.cost and slip.cost + _UNSEEN_STEP_COST) for slip in earlier_slips]
        candidates += [_Candidate(slip, tuple(between), unshown) for slip in slips]
    earlier_names = list(problem.steps)[: list(problem.steps).index(step.name)]
    return candidates, [*problem.givens, *earlier_names]


def _site_value(problem: Problem, slip: Slip, values: Values) -> float:
    return slip.value(values) if slip.misreads else problem.steps[slip.site].settle(slip.value(values))


def _result(problem: Problem, step: Step, candidate: _Candidate, values: dict[str, float]) -> float:
    slip = candidate.slip
    if slip.site == step.name:
        return slip.value(values)
    altered = {**values, slip.site: _site_value(problem, slip, values)}
    for each in candidate.between:
        altered[each.name] = each.settle(each.formula(altered))
    return step.formula(altered)


def _rounded_result(problem: Problem, step: Step, candidate: _Candidate, values: dict[str, float]) -> float:
    """The result for a student who also rounded each unshown step to three digits."""
    slip, altered = candidate.slip, dict(values)
    if slip.misreads and all(slip.site != each.name for each in candidate.unshown):
        altered[slip.site] = slip.value(values)
    for each in candidate.unshown:
        altered[each.name] = each.settle(each.formula(altered))
        if each.name == slip.site:
            altered[each.name] = _site_value(problem, slip, altered)
        if each.question.kind == "number":
            altered[each.name] = rounded(altered[each.name] / each.unit.factor, 3) * each.unit.factor
    return slip.value(altered) if slip.site == step.name else step.formula(altered)


def slipped_results(solution: Solution, step: Step) -> list[tuple[Slip, float]]:
    """What each slip gives at `step` for a student who shows every asked step and has made no other mistake."""
    problem = solution.problem
    shown = frozenset(name for name, each in problem.steps.items() if each.asked)
    return [(each.slip, _result(problem, step, each, solution.values)) for each in _candidates(problem, step, shown)[0]]


def _workings(trail: Trail, names: list[str]) -> list[dict[str, float]]:
    """The sets of values from which the student may have worked."""
    own = {name: trail.own_options(name)[0] for name in names}
    reference = trail.solution.values
    workings = [reference | {name: carried.written for name, carried in own.items()}]
    others = [reference | {name: carried.exact for name, carried in own.items()}]
    if trail.has_mistakes:
        others += [reference | {name: trail.options(name)[0].written for name in names}, reference]
    for other in others:
        if not any(all(math.isclose(other[name], known[name], rel_tol=2e-4) for name in names) for known in workings):
            workings.append(other)
    return workings


class _Evidence:
    """Decides whether a result is the student's number."""

    def __init__(self, step: Step, quantity: Quantity, unit: Unit, requirement_shown: bool) -> None:
        self.step = step
        self.factor = unit.factor
        self.value = quantity.number * unit.factor
        self.digits = telling_digits(quantity)
        self.half_digit = place(quantity.number, self.digits) / 2 * unit.factor
        self.may_be_sized = bool(step.question.sizes) and not requirement_shown

    def cost(self, result: float, slip_cost: float) -> float | None:
        if self.step.either_sign:
            result = math.copysign(result, self.value)
        size, gap = abs(result), abs(result - self.value)
        if not gap < 0.3 * size:
            return None
        # Two digits are too little evidence for an unusual slip, and one is too little for any.
        enough_digits = self.digits >= (2 if slip_cost < RARE else 3)
        if gap <= 1e-9 * size or (enough_digits and gap <= self.half_digit * (1 + 1e-9)):
            return slip_cost
        if gap <= size * HAND_ARITHMETIC:
            return slip_cost and slip_cost + _LOOSE_MATCH_COST
        if self.step.least and slip_cost < OCCASIONAL and is_rounded_up(self.value / self.factor, result / self.factor):
            return slip_cost and slip_cost + 2 * _LOOSE_MATCH_COST
        if self.may_be_sized and slip_cost <= UNCONVERTED and math.isclose(self.step.settle(result), self.value):
            return slip_cost and slip_cost + 2 * _LOOSE_MATCH_COST
        return None


def _label_factors(
    problem: Problem, step: Step, unit: Unit, ratio: float
) -> Iterator[tuple[float, float, Unit | None]]:
    """By what the right value is off if only its unit is wrong: the factor, its cost, and the unit meant."""
    yield unit.factor / step.unit.factor, SIMPLEST + 0.5, step.unit
    for meant in siblings(step.unit, uses_us_units(problem) or not is_power_of_ten(unit.factor)):
        factor = unit.factor / meant.factor
        yield factor, UNCONVERTED + 0.5 if is_power_of_ten(factor) or step.unit.angle else COMMON + 0.4, meant
    if step.unit.dimension != NUMBER and ratio > 0:
        yield 10.0 ** round(math.log10(ratio)), COMMON + 0.4, None
    if step.unit.dimension == RATE:
        yield from ((factor, COMMON, None) for factor in (math.tau, 1 / math.tau, 60, 1 / 60))
    if step.unit.dimension.mass:
        yield from ((factor, COMMON + 0.4, None) for factor in (STANDARD_GRAVITY, 1 / STANDARD_GRAVITY))


def _label_matches(
    trail: Trail, step: Step, unit: Unit, targets: list[Carried], evidence: _Evidence
) -> Iterator[_Match]:
    if step.question.sizes:
        targets = [
            each._replace(written=size, exact=size) for each in targets for size in sizes_for(step, each)
        ] + targets
    for target in targets:
        for right in {target.written, target.exact} - {0}:
            for factor, cost, meant in _label_factors(trail.solution.problem, step, unit, abs(evidence.value / right)):
                matched = None if math.isclose(factor, 1) else evidence.cost(right * factor, cost)
                if matched is None:
                    continue
                if meant and unit.text:
                    message = Phrase("marking.wrong_label", meant=meant.pretty, unit=unit.pretty)
                else:
                    key = "marking.scale_of_result" if is_power_of_ten(factor) else "marking.system_of_result"
                    message = Phrase(key, factor=figure(max(factor, 1 / factor)))
                slip = Slip(
                    step.name, lambda _: math.nan, verdict_for(factor), cost, message, habit_for(step.unit, factor)
                )
                yield _Match(matched, slip, target.exact * factor, {}, target._replace(written=evidence.value / factor))


def _message(trail: Trail, step: Step, match: _Match, answer: str) -> Phrase | Mistake:
    slip, units = match.slip, trail.solution.problem.scope.units
    if isinstance(slip.message, Mistake):
        return slip.message
    words = slip.message.values | {"answer": answer}
    if slip.taken_for:
        words["value"] = units[slip.site].show(match.values[slip.site])
        words["misread"] = slip.taken_for.show(slip.value(match.values))
    elif mass := str(words.get("quantity", "")):
        words["value"] = units[mass].show(match.values[mass])
    message = Phrase(slip.message.key, **words)
    if slip.site == step.name or slip.misreads or slip.habit:
        return message
    return Phrase("marking.in_earlier_step", step=slip.site, slip=message)


def diagnose(trail: Trail, step: Step, quantity: Quantity, unit: Unit, targets: list[Carried]) -> Finding | None:
    problem = trail.solution.problem
    evidence = _Evidence(step, quantity, unit, not trail.shown.keys().isdisjoint(step.formula.inputs))
    candidates, names = _candidates(problem, step, frozenset(trail.shown))
    matches = list(_label_matches(trail, step, unit, targets, evidence))
    workings = _workings(trail, names)
    for values in workings:
        right = step.formula(values)
        for candidate in candidates:
            result = _result(problem, step, candidate, values)
            cost = evidence.cost(result, candidate.slip.cost)
            if cost is None and candidate.unshown and abs(abs(result) - abs(evidence.value)) < 0.02 * abs(result):
                cost = evidence.cost(_rounded_result(problem, step, candidate, values), candidate.slip.cost)
            if cost is not None and not math.isclose(result, right, rel_tol=1e-9):
                exact = (
                    _result(problem, step, candidate, workings[1]) if values is workings[0] and workings[1:] else result
                )
                matches.append(
                    _Match(cost, candidate.slip, exact if abs(exact - result) < 0.02 * abs(result) else result, values)
                )
    if not matches:
        return None
    matches.sort(key=lambda match: match.cost)
    best, value = matches[0], evidence.value
    alike = [match for match in matches if match.slip.verdict == best.slip.verdict and match.cost <= best.cost + 1.5]
    repeated = next((trail.habits[match.slip.habit] for match in alike if match.slip.habit in trail.habits), "")
    origin = repeated or step.name
    exact = value if step.question.sizes else math.copysign(best.result, value)
    carried = (Carried(value, exact, origin), *(match.intended for match in alike[:3] if match.intended))
    misread = {
        (match.slip.site, Carried(slipped, slipped, origin)): None
        for match in alike
        if match.slip.site != step.name and (slipped := _site_value(problem, match.slip, match.values))
    }
    if repeated and best.cost != NAMED:
        return Finding("follow_through", Phrase("marking.same_slip", origin=origin), value, carried, tuple(misread))
    habits = tuple(match.slip.habit for match in alike if match.slip.habit)
    message = _message(trail, step, best, unit.show(value, 6) if unit.text else figure(quantity.number, 6))
    return Finding(best.slip.verdict, message, value, carried, tuple(misread), habits)
