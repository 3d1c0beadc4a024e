"""The scores as a plain table."""

from collections.abc import Iterator

from grader.common.language.figures import to_decimals
from grader.model.results.model import Results
from grader.reports.export.filling import summary_comment


def score_rows(results: Results) -> Iterator[list[object]]:
    steps = next(([str(mark.key) for mark in each.steps] for each in results.students if each.steps), [])
    yield [
        "student",
        "name",
        "email",
        "section",
        "status",
        *steps,
        "late_penalty",
        "score",
        "max_score",
        "percent",
        "comment",
    ]
    for student in results.students:
        row: list[object] = [student.id, student.name, student.email, student.section, student.status]
        if (score := student.score) is None:
            yield [*row, *[None] * (len(steps) + 2), student.max_score, None, None]
        else:
            percent = to_decimals(100 * score / (student.max_score or 1), 2)
            yield [
                *row,
                *(mark.points for mark in student.steps),
                student.late_penalty,
                score,
                student.max_score,
                percent,
                summary_comment(results, student),
            ]
