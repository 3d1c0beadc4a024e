"""Applies the late policy, after overrides."""

import math
from datetime import datetime, timedelta

from grader.assignment.ids import id_key
from grader.assignment.rubric import LatePolicy
from grader.language import say
from grader.results.model import Results


def apply_late_policy(results: Results, policy: LatePolicy, marked_late: set[str]) -> None:
    """`marked_late` holds the students whom the course system calls late without saying when."""
    for student in results.students:
        if student.status in ("not_submitted", "rejected") or not student.source:
            continue
        if not student.submitted_at:
            student.notes.append(
                say(results.language, "review.marked_late" if student.id in marked_late else "review.time_unknown")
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
