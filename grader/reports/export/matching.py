"""Finds each graded student's row in a course system's file."""

from grader.course.people.roster import Roster
from grader.course.systems.system import ClassList, Enrolled
from grader.model.ids import id_key
from grader.model.results.model import Results, Student


def match_students(results: Results, listing: ClassList) -> tuple[dict[Enrolled, Student], list[str]]:
    """The matches, and a warning for each student left out. A grade is never given on a guess."""
    roster = Roster([person for person in listing.people if person.id], listing.system.name)
    contested = results.contested_ids()
    claims: dict[Enrolled, list[Student]] = {}
    warnings = []
    for student in results.students:
        if student.score is None:
            continue
        by_account, is_contested = roster.find_account(student.account), id_key(student.identity.claimed) in contested
        by_id = (
            None
            if is_contested
            else roster.find(student.id) or roster.find(student.email) or roster.find_without_zeros(student.id)
        )
        if by_account and by_id and by_account is not by_id:
            cause = f"was handed in from the account of {by_account.id} {by_account.name}"
        elif person := by_account or by_id:
            claims.setdefault(person, []).append(student)
            continue
        else:
            cause = "has an id that two people claim" if is_contested else "is not in the file"
        warnings.append(f"{student.id} {student.name} {cause}, and was left out. Enter that grade by hand.")
    for person, students in claims.items():
        if len(students) > 1:
            warnings.append(
                f"{', '.join(each.id for each in students)} all match the row of {person.id}, which was left as it is."
            )
    return {person: students[0] for person, students in claims.items() if len(students) == 1}, warnings
