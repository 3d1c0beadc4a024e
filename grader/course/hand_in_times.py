"""Reads when each submission was handed in: from its file's name, its form, or the class list."""

from datetime import datetime

from grader.common.language import Phrase, say
from grader.common.times.reading import Times, read_times
from grader.course.people.hand_in import HandIn, Timing
from grader.course.people.roster import Roster
from grader.model.assignment.rubric import LatePolicy


def _latest(hand_ins: list[HandIn], times: list[datetime | None]) -> dict[str, int]:
    in_order = sorted(range(len(times)), key=lambda at: str(times[at]))
    return {hand_ins[at].student: at for at in in_order}


class _Reader:
    def __init__(self, policy: LatePolicy | None, language: str) -> None:
        self.due = policy.due if policy else None
        self.language = language
        self.notes: list[str] = []

    def column(self, source: str, texts: list[str]) -> Times:
        read = read_times(texts, self.due)
        if self.due and read.other_way:
            example = next(one for one, other in zip(*read, strict=True) if one and one != other)
            self.notes.append(say(self.language, "review.dates_by_deadline", source=source, example=example.date()))
        return read

    def of_files(self, source: str, hand_ins: list[HandIn], texts: list[str]) -> None:
        times, other_way = self.column(source, texts)
        for hand_in, text, time in zip(hand_ins, texts, times, strict=True):
            hand_in.timing = hand_in.timing._replace(text=text, at=time, is_of_file=True)
        if other_way:
            latest, otherwise = _latest(hand_ins, times), _latest(hand_ins, other_way)
            for hand_in in hand_ins:
                if latest[hand_in.student] != otherwise[hand_in.student]:
                    hand_in.submission.notes.append(Phrase("review.date_order"))

    def of_class_list(self, hand_ins: list[HandIn], roster: Roster) -> None:
        records = [person.record for person in roster.people.values()]
        texts = list(
            dict.fromkeys(
                text for each in records for text in (each.time, each.due, each.extension) if _is_filled(text)
            )
        )
        times = dict(zip(texts, self.column(say(self.language, "review.the_roster"), texts).times, strict=True))
        for hand_in in hand_ins:
            record = hand_in.record
            deadlines = [text for text in (record.due, record.extension) if _is_filled(text)]
            hand_in.timing = Timing(
                text=record.time if _is_filled(record.time) else "",
                at=times.get(record.time),
                deadline=max(filter(None, map(times.get, deadlines)), key=str, default=None),
                unread_deadline=next((text for text in deadlines if not times[text]), ""),
            )


def _is_filled(text: str) -> bool:
    return any(map(str.isalnum, text))


def set_times(hand_ins: list[HandIn], roster: Roster, policy: LatePolicy | None, language: str) -> list[str]:
    """A time in a file's name comes before one in the file, and that before the list's. Returns what to report."""
    reader = _Reader(policy, language)
    if roster.people:
        reader.of_class_list(hand_ins, roster)
    forms: dict[str, list[HandIn]] = {}
    for hand_in in hand_ins:
        if hand_in.submission.time and not hand_in.origin.time:
            forms.setdefault(hand_in.source, []).append(hand_in)
    for source, rows in forms.items():
        reader.of_files(source, rows, [each.submission.time for each in rows])
    if named := [each for each in hand_ins if each.origin.time]:
        reader.of_files(say(language, "review.the_file_names"), named, [each.origin.time for each in named])
    return reader.notes
