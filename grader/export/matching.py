"""Finds each graded student's row in a course system's file."""

from grader.assignment.ids import id_key
from grader.course.class_lists import ClassList, Enrolled
from grader.course.roster import Roster
from grader.results.model import Results, Student


def match_students(results: Results, listing: ClassList) -> tuple[dict[Enrolled, Student], list[str]]:
    """The matches, and a warning for each student left out. A grade is never given on a guess."""
    roster = Roster([person for person in listing.people if person.id], listing.system)
    contested = {
        id_key(student.id.rpartition(" #")[0]) for student in results.students if student.status == "duplicate_id"
    }
    claims: dict[Enrolled, list[Student]] = {}
    warnings = []
    for student in results.students:
        if student.score is None:
            continue
        person = roster.find_account(student.account)
        is_contested = student.status == "duplicate_id" or id_key(student.id) in contested
        if person is None and not is_contested:
            person = roster.find(student.id) or roster.find(student.email) or roster.find_without_zeros(student.id)
        if person:
            claims.setdefault(person, []).append(student)
        else:
            cause = "has an id that two people claim" if is_contested else "is not in the file"
            warnings.append(f"{student.id} {student.name} {cause}, and was left out. Enter that grade by hand.")
    for person, students in claims.items():
        if len(students) > 1:
            warnings.append(
                f"{', '.join(each.id for each in students)} all match the row of {person.id}, which was left as it is."
            )
    return {person: students[0] for person, students in claims.items() if len(students) == 1}, warnings
