"""Finds a sheet that was filled in without working: one number for everything, the givens, or single digits."""

import math
from collections.abc import Iterator
from itertools import pairwise

from grader.common.language import say
from grader.common.language.figures import figure, needed_digits, shortened, without_noise
from grader.model.assignment.problem import Solution
from grader.model.assignment.verdicts import RIGHT
from grader.model.results.model import StepMark

_LEAST_STEPS = 3
_SHOW_WORK = RIGHT | {"too_few_digits", "rounded_down", "unit_missing", "unit_dimension", "sign", "swapped"}


def _count_different(keys: list[float]) -> int:
    return 1 + sum(not math.isclose(lower, higher, rel_tol=0.01) for lower, higher in pairwise(sorted(keys)))


def _repeated(marks: list[StepMark], typed: list[float | None]) -> Iterator[tuple[float, list[int]]]:
    """Each number that stands at steps with different keys. The same value in another unit is the same number."""
    by_number: dict[float, list[int]] = {}
    for at, (mark, number) in enumerate(zip(marks, typed, strict=True)):
        for each in {number, mark.value}:
            if each is not None:
                by_number.setdefault(each, []).append(at)
    for number, places in by_number.items():
        if len(places) >= _LEAST_STEPS and not all(marks[at].verdict in RIGHT for at in places):
            keys = [marks[at].expected or 0 for at in places]
            if _count_different(keys) >= _LEAST_STEPS:
                yield number, places


def _effortless(solutions: list[Solution], marks: list[StepMark], typed: list[float | None]) -> list[int]:
    """The mistaken answers that are a given's number or a single digit, if there are several."""
    mistaken = {at: number for at, number in enumerate(typed) if number and marks[at].verdict not in _SHOW_WORK}
    if len(mistaken) < _LEAST_STEPS:
        return []
    givens = {without_noise(given.value / given.unit.factor) for each in solutions for given in each.givens.values()}
    places = [at for at, number in mistaken.items() if number in givens or needed_digits(number) == 1]
    return places if len(places) >= _LEAST_STEPS else []


def _flag(marks: list[StepMark], places: list[int], reason: str) -> None:
    for at in places:
        marks[at] = marks[at]._replace(review=True, review_reason=marks[at].review_reason or reason)


def flag_guesses(solutions: list[Solution], marks: list[StepMark], typed: list[float | None], language: str) -> None:
    """`typed` has each mark's number as it was written."""

    def steps(places: list[int]) -> str:
        return shortened(", ".join(marks[at].step for at in places))

    for number, places in _repeated(marks, typed):
        reason = say(language, "review.one_number", number=figure(number, 6), steps=steps(places))
        _flag(marks, [at for at in places if marks[at].points] or places[:1], reason)
    if places := _effortless(solutions, marks, typed):
        earning = [at for at, mark in enumerate(marks) if mark.points and mark.verdict != "correct"]
        _flag(marks, earning, say(language, "review.effortless", steps=steps(places)))
