"""Work by several students: a course system's group, or the people whose ids stand on one sheet."""

import re
from dataclasses import replace

from grader.common.language import Phrase
from grader.course.people.hand_in import HandIn
from grader.course.people.identity import identify, ids_in_one_cell
from grader.course.people.names import BETWEEN_PEOPLE
from grader.course.people.roster import Roster
from grader.course.systems.origins import Origin
from grader.course.systems.system import Enrolled
from grader.model.ids import id_key, shape_of, without_zeros

_MONTH_AND_DAY = re.compile(r"(?:20\d\d)?(?:0[1-9]|1[0-2])[0-3]\d")
_BETWEEN_IDS = r"[\W_]*(?:and|と)?[\W_]*"


def _copy_for(hand_in: HandIn, student: str, person: Enrolled | None, origin: Origin) -> HandIn:
    work = hand_in.submission
    own = replace(work, student=student, name="", email="", answers=dict(work.answers), notes=list(work.notes))
    return replace(
        hand_in, origin=origin, submission=own, student=student, enrolled=person, doubts=list(hand_in.doubts)
    )


def _for_group(hand_in: HandIn, members: list[Enrolled], roster: Roster) -> list[HandIn]:
    work = hand_in.submission
    on_sheet = [each for each in (*ids_in_one_cell(work.student, roster), *work.other_ids) if each]
    on_sheet = [person.id if (person := roster.find_without_zeros(each)) else each for each in on_sheet]
    typed = on_sheet[0] if work.student else ""
    if (claimed := roster.find(typed)) and claimed not in members:
        hand_in.doubts.append(Phrase("review.not_in_group", student=typed, group=members[0].group))
    hand_in.team = hand_in.place
    hand_in.variants = tuple(dict.fromkeys((*on_sheet, *hand_in.origin.ids, *(each.id for each in members))))
    writer = [each for each in roster.named(work.name) if each in members]
    copies = []
    for person in members:
        student = typed if typed and writer == [person] and not person.has_student_id else person.id
        copies.append(replace(_copy_for(hand_in, student, person, hand_in.origin), record=person.record))
    return copies


def _by_id(hand_in: HandIn, roster: Roster, team_size: int) -> dict[str, Enrolled | None]:
    """Without a roster of ids, any number in a file's name could be one, so those count only for teams."""
    own, in_name = id_key(hand_in.student), () if hand_in.origin.official else hand_in.origin.ids
    if roster.has_student_ids:
        in_file = list(filter(None, map(roster.find, in_name)))
        on_sheet = (roster.find(each) or roster.find_without_zeros(each) for each in hand_in.submission.other_ids)
        people = [*filter(None, on_sheet), *(in_file if len(in_file) > 1 else ())]
        return {each.id: each for each in people if id_key(each.id) != own and each not in hand_in.also_named}
    ids = (*hand_in.submission.other_ids, *(in_name if team_size > 1 and len(in_name) > 1 else ()))
    return {each: None for each in ids if id_key(each) != own and shape_of(each) == shape_of(own)}


def _by_name(hand_in: HandIn, roster: Roster) -> list[Enrolled]:
    texts = (hand_in.submission.name, *hand_in.submission.mentions, hand_in.file_name)
    named = dict.fromkeys(person for text in texts for person in roster.names.within(text))
    return [each for each in named if each is not hand_in.enrolled and len(roster.named(each.name)) == 1]


def _may_be_a_date(student: str, hand_in: HandIn) -> bool:
    """The 1210 of `0412_report7_1210.xlsx`, which stands apart from the other id."""
    if not _MONTH_AND_DAY.fullmatch(student) or without_zeros(student) in map(
        without_zeros, hand_in.submission.other_ids
    ):
        return False
    return not re.search(rf"\d{{4}}{_BETWEEN_IDS}{student}|{student}{_BETWEEN_IDS}\d{{4}}", hand_in.source)


def _hinted_at(hand_in: HandIn, roster: Roster) -> list[str]:
    """Ids that are on no roster, and those of the classmates who are named in part."""
    work, person = hand_in.submission, hand_in.enrolled
    alike = (each for each in work.other_ids if shape_of(each) == shape_of(hand_in.student) and each != hand_in.student)
    mistyped = [each for each in alike if roster.has_student_ids and not roster.find(each)]
    in_part = (roster.names.rather_than(person, piece) for piece in BETWEEN_PEOPLE.split(work.name)) if person else ()
    return mistyped + [people[0].id for people in in_part if len(people) == 1]


def _partners(hand_in: HandIn, roster: Roster, team_size: int) -> dict[str, Enrolled | None]:
    """By id. A name counts only where teams are allowed: elsewhere it may be that of someone who helped."""
    by_id = _by_id(hand_in, roster, team_size)
    if team_size == 1:
        return by_id
    named = [each for each in _by_name(hand_in, roster) if each not in hand_in.also_named]
    if not roster.has_student_ids and len(named) == len(by_id) == 1:
        return dict(zip(by_id, named, strict=True))
    unsure = [each for each, person in by_id.items() if person not in named and _may_be_a_date(each, hand_in)]
    partners = {each: person for each, person in by_id.items() if each not in unsure}
    if roster.has_student_ids or not partners:
        partners |= {each.id: each for each in named}
    if len(partners) + 1 < team_size:
        unsure += [each for each in _hinted_at(hand_in, roster) if each not in partners]
    hand_in.submission.notes += [Phrase("review.partner_unsure", student=each) for each in dict.fromkeys(unsure)]
    return partners


def _with_partners(hand_in: HandIn, roster: Roster, team_size: int) -> list[HandIn]:
    others = _partners(hand_in, roster, team_size)
    if not others:
        return [hand_in]
    if len(others) >= team_size:
        key = "review.team_too_large" if team_size > 1 else "review.several_ids"
        hand_in.submission.notes.append(Phrase(key, student=hand_in.student, others=", ".join(others), most=team_size))
        hand_in.also_named += filter(None, others.values())
        return [hand_in]
    hand_in.team, hand_in.variants = hand_in.place, (hand_in.student, *others)
    when = Origin(time=hand_in.origin.time, late=hand_in.origin.late)
    return [hand_in, *(replace(_copy_for(hand_in, *partner, when), is_credited=True) for partner in others.items())]


def for_each_student(hand_in: HandIn, roster: Roster, team_size: int) -> list[HandIn]:
    """Identifies a submission, and gives a copy of it to each teammate."""
    if members := roster.members(hand_in.origin.account):
        return _for_group(hand_in, members, roster)
    identify(hand_in, roster)
    return _with_partners(hand_in, roster, team_size)
