"""Decides whose each submission is."""

import re
from dataclasses import dataclass
from datetime import datetime

from grader.common.language import Phrase
from grader.common.storage.limits import ID_CHARACTERS
from grader.course.people.roster import Roster
from grader.course.systems.origins import Origin
from grader.course.systems.system import Enrolled
from grader.model.ids import id_key, without_zeros
from grader.reading.layouts.submission import Submission


@dataclass(slots=True)
class HandIn:
    source: str
    origin: Origin
    submission: Submission
    student: str = ""
    enrolled: Enrolled | None = None
    disputed: bool = False
    """The sheet and the file's name disagree about the student."""

    @property
    def time(self) -> datetime | None:
        return self.origin.time or self.submission.time

    @property
    def place(self) -> str:
        return f"{self.source}:{self.submission.row}" if self.submission.row else self.source


def _shape(student: str) -> str:
    return re.sub("[A-Z]", "A", re.sub(r"\d", "0", id_key(student)))


def vouched_for(origin: Origin, roster: Roster) -> Enrolled | None:
    """The enrolled student from whom the course system itself says a file came."""
    return roster.find_account(origin.account) or next(
        filter(None, map(roster.find, origin.ids if origin.official else ())), None
    )


def _from_sheet(hand_in: HandIn, roster: Roster) -> None:
    typed, origin, notes = hand_in.submission.student, hand_in.origin, hand_in.submission.notes
    claimed, vouched = roster.find(typed), vouched_for(origin, roster)
    student = typed
    if claimed is None:
        student = next(
            (each for each in origin.ids if without_zeros(each) == without_zeros(typed) and len(each) > len(typed)),
            typed,
        )
        claimed = roster.find(student)
    if claimed is None and (claimed := roster.find_without_zeros(typed)) and claimed is not vouched:
        notes.append(Phrase("review.zeros_restored", typed=typed, student=claimed.id))
    hand_in.enrolled = enrolled = vouched or claimed
    hand_in.student = enrolled.id if enrolled and enrolled.has_student_id else student
    if vouched:
        other = vouched.id if claimed is not vouched and (claimed or vouched.has_student_id) else ""
    elif id_key(hand_in.student) in map(id_key, origin.ids):
        other = ""
    else:
        other = next((each for each in origin.ids if origin.official or _shape(each) == _shape(hand_in.student)), "")
    if other:
        hand_in.disputed = True
        notes.append(Phrase("review.id_differs", student=typed, other=other))


def _from_elsewhere(hand_in: HandIn, roster: Roster) -> None:
    origin, submission = hand_in.origin, hand_in.submission
    clues = (submission.email, *origin.ids)
    hand_in.enrolled = vouched_for(origin, roster) or next(filter(None, map(roster.find, clues)), None)
    if hand_in.enrolled:
        hand_in.student = hand_in.enrolled.id
    elif submission.email or origin.official or len(origin.ids) == 1:
        hand_in.student = next(filter(None, clues))
        if origin.account and not origin.official:  # the number in "report_0115" may be a date
            submission.notes.append(Phrase("review.no_id", student=hand_in.student))
    else:
        by_name = re.sub(r"\.\w+$", "", hand_in.source) + (f":{submission.row}" if submission.row else "")
        hand_in.student = (origin.account.id if origin.account else submission.name or by_name)[-ID_CHARACTERS:]
        submission.notes.append(Phrase("review.no_id", student=hand_in.student))


def identify(hand_in: HandIn, roster: Roster) -> None:
    (_from_sheet if hand_in.submission.student else _from_elsewhere)(hand_in, roster)
