"""Tells whether what an output folder holds is for the assignment that is being graded."""

from collections.abc import Mapping
from pathlib import Path
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from grader.common.language import Unreadable
from grader.course.people.attempts import Counted
from grader.model.assignment.rubric import Rubric
from grader.model.ids import StudentId
from grader.model.results.model import Results
from grader.reading.files.archives import ZIP_ERRORS, read_entry


def _is_same_work(previous: Results, work: Mapping[StudentId, Counted]) -> bool:
    """Whether most of the answers that were marked before are handed in again."""
    now = {identity.key: each.hand_in.submission.answers for identity, each in work.items()}
    same = [
        mark.key in (answers := now.get(student.identity.key, {})) and answers[mark.key].shown == mark.answer
        for student in previous.students
        for mark in student.steps
        if mark.answer
    ]
    return sum(same) * 2 > len(same)


def is_same_assignment(previous: Results, rubric: Rubric, work: Mapping[StudentId, Counted]) -> bool:
    """A rubric's file may be renamed. Its title may be mended too, but a new title on new work is a new week."""
    steps = {mark.key for student in previous.students for mark in student.steps}
    shares_a_step = not steps or not steps.isdisjoint(rubric.form.questions)
    has_same_name = previous.assignment in ("", rubric.name)  # the first release did not store it
    if previous.title in rubric.form.title:
        return shares_a_step
    return shares_a_step and has_same_name and _is_same_work(previous, work)


def title_of(gradebook: Path) -> str:
    """Nothing, if it cannot be read."""
    try:
        with ZipFile(gradebook) as archive:
            return fromstring(read_entry(archive, archive.getinfo("docProps/core.xml"))).findtext("{*}title") or ""
    except (*ZIP_ERRORS, KeyError, SyntaxError, Unreadable):
        return ""


def dropped_students(previous: Results, results: Results) -> list[str]:
    """Those who had marks, and would have none."""
    marked = {student.identity.key for student in results.students if student.steps}
    return [student.id for student in previous.students if student.steps and student.identity.key not in marked]
