"""Applies the late policy, after the instructor's decisions."""

import math
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta

from grader.common.language import Phrase, say
from grader.common.language.figures import shortened
from grader.course.people.attempts import Counted
from grader.course.people.hand_in import HandIn
from grader.model.assignment.rubric import LatePolicy
from grader.model.ids import StudentId, id_key
from grader.model.results.model import Results

_DAY = timedelta(days=1)
_PLAUSIBLE_DAYS = 60
_TRIFLE = timedelta(minutes=5)
_SYSTEMS_ROUNDING = timedelta(hours=1)
"""A system that says "1 day" late leaves out the minutes."""


def _in_zone(time: datetime, policy: LatePolicy) -> datetime:
    return time.astimezone(policy.zone) if time.tzinfo else time.replace(tzinfo=policy.zone)


def _days(late_by: timedelta) -> int:
    return max(0, math.ceil(late_by / _DAY))


def _systems_deadline(hand_in: HandIn, policy: LatePolicy) -> datetime:
    own = hand_in.timing.deadline
    return max(policy.due, _in_zone(own, policy)) if own else policy.due


def _late_by(hand_in: HandIn, time: datetime, policy: LatePolicy) -> timedelta:
    """Two times in one zone differ by the wall clock, so a day is a calendar day, also when the clocks change."""
    deadline = max(_systems_deadline(hand_in, policy), policy.extensions.get(id_key(hand_in.student), policy.due))
    return _in_zone(time, policy) - deadline


def days_late(hand_in: HandIn, policy: LatePolicy) -> int | None:
    time = hand_in.timing.at
    return _days(_late_by(hand_in, time, policy) - policy.grace) if time else None


def penalty(days: int, score: float, policy: LatePolicy) -> float:
    return round(min(days * policy.per_day, policy.cap, score), 6)


def _is_contradicted(hand_in: HandIn, time: datetime, policy: LatePolicy) -> bool:
    """Whether the course system's own word on lateness comes to another number of days."""
    theirs, ours = hand_in.record.late_by, _in_zone(time, policy) - _systems_deadline(hand_in, policy)
    if theirs is None:
        return False
    if not days_late(hand_in, policy):
        return theirs > max(policy.grace, _TRIFLE) and id_key(hand_in.student) not in policy.extensions
    return not theirs or _days(ours) not in (_days(theirs), _days(theirs + _SYSTEMS_ROUNDING))


def _doubts(hand_in: HandIn, policy: LatePolicy) -> Iterator[Phrase]:
    timing = hand_in.timing
    if timing.at is None:
        key = (
            "review.time_unread"
            if timing.text
            else "review.marked_late"
            if hand_in.origin.late
            else "review.time_unknown"
        )
        yield Phrase(key, text=shortened(timing.text))
        return
    days = days_late(hand_in, policy)
    if days and timing.unread_deadline:
        yield Phrase("review.deadline_unread", text=shortened(timing.unread_deadline))
    if days and days > _PLAUSIBLE_DAYS:
        yield Phrase("review.far_from_deadline", days=days, text=timing.text)
    elif _is_contradicted(hand_in, timing.at, policy):
        key = "review.system_says_late" if hand_in.record.late_by else "review.system_says_on_time"
        yield Phrase(key, days=days, theirs=_days(hand_in.record.late_by or timedelta()), text=timing.text)
    elif days and (late_by := min(_late_by(hand_in, timing.at, policy), hand_in.record.late_by or _DAY)) < _TRIFLE:
        yield Phrase("review.barely_late", seconds=math.ceil(late_by.total_seconds()))


def apply_late_policy(results: Results, work: Mapping[StudentId, Counted], policy: LatePolicy) -> None:
    for student in results.students:
        if student.identity not in work or student.status == "excused":
            continue
        hand_in = work[student.identity].hand_in
        student.notes += [doubt.of(results.language) for doubt in _doubts(hand_in, policy)]
        if time := hand_in.timing.at:
            student.submitted_at = time.replace(tzinfo=time.tzinfo or policy.zone).isoformat()
            student.days_late = days = days_late(hand_in, policy) or 0
            student.late_penalty = penalty(days, student.score or 0.0, policy)
    ids = {id_key(student.id) for student in results.students}
    for student_id, deadline in sorted(policy.extensions.items()):
        if student_id not in ids:
            results.notes.append(say(results.language, "review.extension_unmatched", student=student_id))
        elif deadline < policy.due:
            results.notes.append(say(results.language, "review.extension_too_early", student=student_id))
