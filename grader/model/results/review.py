"""The list of what the instructor should look at, with what they have already decided."""

from collections.abc import Iterator
from typing import NamedTuple

from grader.common.language import say
from grader.model.results.model import Override, Results, StepMark, Student


class ReviewItem(NamedTuple):
    reason: str
    student: Student | None = None
    mark: StepMark | None = None
    override: Override | None = None
    is_open: bool = True


def review_items(results: Results) -> Iterator[ReviewItem]:
    left = {(each.student.key, each.step): each for each in results.overrides if not each.is_general}
    settled = say(results.language, "review.override_applied")
    yield from map(ReviewItem, results.notes)
    for student in results.students:
        yield from (ReviewItem(note, student) for note in student.notes)
        key = student.identity.key if left else student.identity
        for mark in student.steps:
            override = left.pop((key, mark.key), None) if left else None
            if override or mark.review_reason:
                is_open = mark.review and bool(mark.review_reason)
                yield ReviewItem(mark.review_reason or settled, student, mark, override=override, is_open=is_open)
    unmatched = say(results.language, "review.override_unmatched")
    yield from (ReviewItem(unmatched, override=each) for each in left.values())
    yield from (ReviewItem(settled, override=each, is_open=False) for each in results.overrides if each.is_general)
