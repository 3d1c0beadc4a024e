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
def _points(solution: Solution, step: Step) -> list[dict[str, float]]:
    generator, points = random.Random(0), []
    for _ in range(20 * _POINTS):
        moved = {
            name: (solution.values[name] or 1) * (0.5 + 1.2 * generator.random()) for name in step.question.symbols
        }
        values = solution.values | moved
        for name, each in solution.problem.steps.items():
            if name not in moved:
                values[name] = each.settle(each.formula(values))
        if not math.isnan(values[step.name]):
            points.append(values)
        if len(points) == _POINTS:
            break
    return points or [solution.values]


def judge_derivation(solution: Solution, step: Step, readings: list[Node]) -> Finding:
    points, share = _points(solution, step), step.tolerance.relative or 0.01

    def agree(first: Formula, second: Formula, at: list[dict[str, float]] = points) -> bool:
        return all(math.isclose(first(values), second(values), rel_tol=share) for values in at)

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
