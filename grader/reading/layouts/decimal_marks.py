"""Settles whether `1,910` is a decimal, from how the writer types their other numbers."""

from grader.model.assignment.answer import DecimalMark
from grader.model.assignment.form import Form
from grader.reading.answers.numbers import marks_used
from grader.reading.layouts.submission import Submission


def settle_decimal_marks(submissions: list[Submission], form: Form) -> None:
    """Each student's own answers tell how they write decimals; failing that, the file as a whole."""
    typed = [
        {
            key: answer
            for key, answer in each.answers.items()
            if not answer.mark and not answer.fault and form.questions[key].is_quantity
        }
        for each in submissions
    ]
    if not form.decimal_comma and not any("," in answer.text for answers in typed for answer in answers.values()):
        return
    own = [marks_used(answer.text for answer in answers.values()) for answers in typed]
    of_file = (
        DecimalMark.COMMA
        if DecimalMark.COMMA in own and {DecimalMark.POINT, DecimalMark.BOTH}.isdisjoint(own)
        else DecimalMark.UNKNOWN
    )
    for submission, answers, seen in zip(submissions, typed, own, strict=True):
        mark = DecimalMark((seen or of_file) | (DecimalMark.COMMA if form.decimal_comma else 0))
        submission.answers |= {key: answer._replace(mark=mark) for key, answer in answers.items()}
