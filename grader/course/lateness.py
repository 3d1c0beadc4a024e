"""Applies the late policy, after overrides."""

import math
from datetime import datetime, timedelta

from grader.common.language import say
from grader.course.people.identity import HandIn
from grader.model.assignment.rubric import LatePolicy
from grader.model.ids import StudentId, id_key
from grader.model.results.model import Results
from grader.reading.layouts.submission import Submission


def settle_date_order(hand_ins: list[HandIn], policy: LatePolicy, language: str) -> list[str]:
    """Reads a form's dates, where they could be either way round, as is nearer the deadline. Returns what to report."""
    by_source: dict[str, list[tuple[Submission, datetime, datetime]]] = {}
    for hand_in in hand_ins:
        own = hand_in.submission
        if own.time and own.day_first_time and own.time != own.day_first_time:
            by_source.setdefault(hand_in.source, []).append((own, own.time, own.day_first_time))

    def distance(times: list[datetime]) -> float:
        return sum(abs(time.date() - policy.due.date()).days for time in times)

    notes = []
    for source, rows in by_source.items():
        times = min([row[1] for row in rows], [row[2] for row in rows], key=distance)
        for (submission, *_), time in zip(rows, times, strict=True):
            submission.time = time
        notes.append(say(language, "review.dates_by_deadline", source=source, example=times[0].date()))
    return notes


def apply_late_policy(results: Results, policy: LatePolicy, marked_late: set[StudentId]) -> None:
    """`marked_late` holds the students whom the course system calls late without saying when."""
    for student in results.students:
        if student.status in ("not_submitted", "rejected") or not student.source:
            continue
        if not student.submitted_at:
            student.notes.append(
                say(
                    results.language, "review.marked_late" if student.identity in marked_late else "review.time_unknown"
                )
            )
            continue
        time = datetime.fromisoformat(student.submitted_at)
        time = time.replace(tzinfo=time.tzinfo or policy.zone)
        student.submitted_at = time.isoformat()
        student.days_late = max(
            0, math.ceil((time - policy.extensions.get(id_key(student.id), policy.due)) / timedelta(days=1))
        )
        student.late_penalty = round(min(student.days_late * policy.per_day, policy.cap, student.score or 0.0), 6)
    unmatched = policy.extensions.keys() - {id_key(student.id) for student in results.students}
    results.notes += [say(results.language, "review.extension_unmatched", student=each) for each in sorted(unmatched)]
