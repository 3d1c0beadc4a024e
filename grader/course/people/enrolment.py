"""Gives every submitter, and every enrolled student, a row."""

from grader.common.language import say
from grader.course.people.attempts import Counted
from grader.course.people.identity import vouched_for
from grader.course.people.roster import Roster
from grader.course.systems.origins import HandedFile
from grader.model.assignment.form import Form
from grader.model.ids import StudentId, id_key, without_zeros
from grader.model.results.model import Account, Student


def student_row(counted: Counted, form: Form) -> Student:
    hand_in = counted.hand_in
    submission, account = hand_in.submission, hand_in.origin.account
    enrolled = None if counted.namesake else hand_in.enrolled
    time = hand_in.time or (enrolled.time if enrolled else None)
    return Student(
        identity=StudentId(hand_in.student, counted.namesake + 1 if counted.namesake else 0),
        name=(enrolled and enrolled.name) or submission.name or (account.name if account else ""),
        max_score=form.max_score,
        source=hand_in.source,
        status="duplicate_id" if counted.namesake else "graded",
        notes=list(dict.fromkeys(note.of(form.language) for note in submission.notes)),
        email=(enrolled and enrolled.email) or submission.email,
        section=enrolled.section if enrolled else "",
        account=account,
        submitted_at=time.isoformat() if time else "",
        superseded=counted.superseded,
    )


def rows_from_roster(students: list[Student], counted: list[Counted], roster: Roster, form: Form) -> list[Student]:
    """Marks the students who are not on the roster, and returns rows for those who handed nothing in."""
    submitted = {id_key(each.hand_in.enrolled.id) for each in counted if each.hand_in.enrolled}
    for student, each in zip(students, counted, strict=True):
        if roster.people and not each.hand_in.enrolled:
            nearest = roster.nearest(each.hand_in.student, submitted)
            suggestion = f"{nearest.id} {nearest.name}".strip() if nearest else ""
            key = "review.nearest_id" if nearest else "review.not_on_roster"
            student.notes.append(say(form.language, key, student=each.hand_in.student, nearest=suggestion))
            student.status = student.status if each.namesake else "not_on_roster"
    taken = {id_key(student.id) for student in students}
    return [
        Student(
            identity=StudentId(person.id),
            name=person.name,
            max_score=form.max_score,
            status="not_submitted",
            email=person.email,
            section=person.section,
            account=Account(roster.system, person.account) if person.account else None,
        )
        for key, person in roster.people.items()
        if key not in submitted and key not in taken
    ]


def note_ids_alike_but_for_zeros(students: list[Student], language: str) -> None:
    """Without a roster, 412 and 0412 may be two students, or one whose spreadsheet dropped the zero."""
    alike: dict[str, list[Student]] = {}
    for student in students:
        alike.setdefault(without_zeros(student.id), []).append(student)
    for group in alike.values():
        for student in group if len(group) > 1 else ():
            student.notes.append(say(language, "review.ids_alike", ids=", ".join(each.id for each in group)))


def note_rejected_files(students: list[Student], rejected: list[HandedFile], roster: Roster, language: str) -> None:
    """A student whose file could not be read did submit, and may have meant it to replace an earlier one."""
    if not rejected:
        return
    by_id = {id_key(student.id): student for student in students}
    by_account = {student.account: student for student in students if student.account}
    for source, origin in rejected:
        enrolled = vouched_for(origin, roster)
        ids = (enrolled.id,) if enrolled else origin.ids
        student = (by_account.get(origin.account) if origin.account else None) or next(
            filter(None, (by_id.get(id_key(each)) for each in ids)), None
        )
        if student:
            student.notes.append(say(language, "review.also_rejected", source=source.name))
            if student.status == "not_submitted":
                student.status, student.source = "rejected", source.name
