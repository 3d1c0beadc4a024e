"""The scores as a plain table."""

from collections.abc import Iterator

from grader.common.language.figures import to_decimals
from grader.model.results.model import Results
from grader.reports.export.comments import summary_comment

_FIRST_HEADINGS = ("student", "name", "email", "section", "status")


def is_score_table(data: bytes) -> bool:
    return ",".join(_FIRST_HEADINGS).encode() in data[:50]


def score_rows(results: Results) -> Iterator[list[object]]:
    """A score that may be somebody else's is left out, and its status says so."""
    steps = next(([str(mark.key) for mark in each.steps] for each in results.students if each.steps), [])
    in_doubt, is_adjusted = results.in_doubt(), any(each.adjustment for each in results.students)
    parts = [*steps, *["adjustment"] * is_adjusted, "late_penalty"]
    yield [*_FIRST_HEADINGS, *parts, "score", "max_score", "percent", "comment"]
    for student in results.students:
        is_withheld = student.identity in in_doubt
        status = "identity_in_doubt" if is_withheld and student.status != "duplicate_id" else student.status
        row: list[object] = [student.id, student.name, student.email, student.section, status]
        if (score := student.score) is None or is_withheld or status == "excused":
            yield [*row, *[None] * (len(parts) + 1), student.max_score, None, None]
            continue
        points = [*(mark.points for mark in student.steps), *[student.adjustment] * is_adjusted, student.late_penalty]
        percent = to_decimals(100 * score / (student.max_score or 1), 2)
        yield [*row, *points, score, student.max_score, percent, summary_comment(results, student)]
