"""Compares a student's formula with the reference at seeded random points."""

import math
import random
from functools import lru_cache

from grader.assignment.problem import Solution, Step
from grader.formulas.evaluation import Formula
from grader.formulas.notation import as_text
from grader.formulas.tree import Node, apply
from grader.language import Phrase, Unreadable
from grader.marking.finding import Finding

_POINTS = 12


@lru_cache(maxsize=1024)
def _points(solution: Solution, step: Step, near_givens: bool) -> list[dict[str, float]]:
    """Near the givens, a small term is lost in the tolerance. With every symbol near 1, no term is small."""
    generator, points, problem = random.Random(0), [], solution.problem
    centres = {name: solution.values[name] or 1 for name in step.question.symbols}
    for _ in range(20 * _POINTS):
        moved = {
            name: (centre if near_givens else math.copysign(1, centre)) * (0.5 + 1.2 * generator.random())
            for name, centre in centres.items()
        }
        values = solution.values | moved
        for name, each in problem.steps.items():
            if name not in moved:
                values[name] = each.settle(each.formula(values))
        if not math.isnan(values[step.name]) and all(condition.holds(values) for condition in problem.conditions):
            points.append(values)
        if len(points) == _POINTS:
            break
    return points or [solution.values]


def judge_derivation(solution: Solution, step: Step, readings: list[Node]) -> Finding:
    near, share = _points(solution, step, True), step.tolerance.relative or 0.01
    points = near + _points(solution, step, False)

    def agree(first: Formula, second: Formula, at: list[dict[str, float]] = points) -> bool:
        # Far from the givens, a form that is equal on paper may leave its domain.
        pairs = ((first(values), second(values), values) for values in at)
        return all(
            math.isclose(a, b, rel_tol=share) or (math.isnan(a + b) and values not in near) for a, b, values in pairs
        )

    typed = Formula(readings[0])
    if any(not agree(typed, Formula(other)) for other in readings[1:]):
        raise Unreadable("answer.needs_brackets")
    negated = agree(Formula(apply("neg", typed.tree)), step.formula)
    if agree(typed, step.formula) or (negated and step.either_sign):
        return Finding("correct", Phrase("marking.correct"))
    for mistake in step.mistakes:
        if agree(typed, mistake.formula):
            return Finding(mistake.verdict, mistake)
    right = as_text(step.formula.tree)
    if negated:
        return Finding("sign", Phrase("marking.sign", right=right))
    review = Phrase("review.right_for_givens") if agree(typed, step.formula, [solution.values]) else None
    return Finding("wrong", Phrase("marking.wrong_formula", answer=as_text(typed.tree), right=right), review=review)
