"""What the marks say about the class and about the assignment."""

import statistics
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from grader.common.language import say
from grader.common.language.figures import figure
from grader.common.units.unit import pretty
from grader.model.assignment.verdicts import NO_MISTAKE_SHOWN, RIGHT, WITHOUT_TOLERANCE
from grader.model.ids import StepKey
from grader.model.results.model import StepMark, Student

_LEAST_AGREEING = 3
_AGREEMENT = 0.01


class StepStatistics(NamedTuple):
    step: StepKey
    difficulty: float
    """The share of the step's points that the class lost."""
    discrimination: float | None
    """The correlation of the step's points with the rest of the score; None where either does not vary."""


class CommonMistake(NamedTuple):
    step: StepKey
    verdict: str
    hint: str
    students: int


def _by_step(students: list[Student]) -> Iterator[tuple[StepMark, ...]]:
    return zip(*(student.steps for student in students if student.steps), strict=True)


def mean_score(students: list[Student]) -> float | None:
    scores = [score for student in students if (score := student.score) is not None]
    return statistics.fmean(scores) if scores else None


def score_distribution(students: list[Student]) -> list[int]:
    """How many students are in each tenth of the full score. Full marks are in the last."""
    counts = [0] * 10
    for student in students:
        if (score := student.score) is not None and student.max_score:
            counts[min(9, int(round(score / student.max_score * 10, 9)))] += 1
    return counts


def step_statistics(students: list[Student]) -> Iterator[StepStatistics]:
    totals = [sum([mark.points for mark in student.steps]) for student in students if student.steps]
    for marks in _by_step(students):
        points = [mark.points for mark in marks]
        rest = [round(total - own, 6) for total, own in zip(totals, points, strict=True)]
        varies = len(set(points)) > 1 and len(set(rest)) > 1
        lost = 1 - statistics.fmean(points) / marks[0].max_points if marks[0].max_points else 0
        yield StepStatistics(marks[0].key, lost, statistics.correlation(points, rest) if varies else None)


def common_mistakes(students: list[Student]) -> list[CommonMistake]:
    counts = Counter(
        (mark.key, mark.verdict, mark.hint)
        for student in students
        for mark in student.steps
        if mark.verdict not in NO_MISTAKE_SHOWN
    )
    return [CommonMistake(*kind, count) for kind, count in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))]


def doubted_keys(students: list[Student], language: str) -> Iterator[str]:
    """The steps where most answers agree on another value. Ratios are compared, so that variants count too."""
    for marks in _by_step(students):
        answered = [mark for mark in marks if mark.value is not None]
        others = [mark for mark in answered if mark.verdict not in RIGHT]
        if len(others) * 2 <= len(answered):
            continue
        ratios = sorted(
            ((mark.value or 0) / (mark.expected or 1), at)
            for at, mark in enumerate(others)
            if mark.value != mark.expected
        )
        ratios = [
            pair for pair in ratios if abs(pair[0] - 1) > _AGREEMENT or others[pair[1]].verdict in WITHOUT_TOLERANCE
        ]
        runs = [
            (bisect_right(ratios, (ratio + abs(ratio) * _AGREEMENT, len(others))) - start, start)
            for start, (ratio, _) in enumerate(ratios)
        ]
        count, start = max(runs, default=(0, 0))
        if count >= _LEAST_AGREEING and count * 2 > len(answered):
            typical = others[ratios[start + count // 2][1]]
            value = f"{figure(typical.value or 0)} {pretty(typical.unit)}".strip()
            yield say(
                language,
                "review.key_doubted",
                count=count,
                total=len(answered),
                value=value,
                step=str(typical.key),
                expected=typical.expected_text,
            )
