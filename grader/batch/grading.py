"""From a list of files to the results of a class."""

import re
from contextlib import suppress
from datetime import UTC

from grader.assignment.ids import id_key
from grader.assignment.rubric import Rubric
from grader.batch.runner import Runner
from grader.batch.tasks import Work, contents, mark_work, read_file
from grader.batch.workers import Lost
from grader.cells.workbooks import read_workbook
from grader.course.attempts import Counted, work_that_counts
from grader.course.class_lists import class_list_in
from grader.course.copying import note_classmates_variants, note_shared_wrong_numbers
from grader.course.enrolment import note_ids_alike_but_for_zeros, note_rejected_files, rows_from_roster, student_row
from grader.course.identity import HandIn, identify, vouched_for
from grader.course.insight import doubted_keys
from grader.course.lateness import apply_late_policy, settle_date_order
from grader.course.overrides import Overrides
from grader.course.roster import Roster
from grader.files.origins import Origin
from grader.files.source import Source
from grader.language import Phrase, Unreadable
from grader.marking.marks import unmarked
from grader.results.model import Rejection, Results, Student
from grader.units.reading import define_all


def _with_manaba_list(sources: list[Source]) -> list[Source]:
    """manaba puts names and hand-in times in a list beside the folders. The list itself is no submission."""
    people, kept = [], []
    for source in sources:
        listing = None
        if not source.origin.account and re.search(r"(^|/)reportlist\.xlsx?$", source.name):
            with suppress(Unreadable):
                listing = class_list_in(read_workbook(source.load()))
        if listing and listing.system == "manaba":
            people += listing.people
        else:
            kept.append(source)
    roster = Roster(people)
    for at, source in enumerate(kept if people else ()):
        if source.origin.account and (person := vouched_for(source.origin, roster)):
            account = source.origin.account._replace(name=person.name)
            kept[at] = source._replace(
                origin=source.origin._replace(account=account, ids=(person.id,), time=person.time)
            )
    return kept


def _read(sources: list[Source], rubric: Rubric, runner: Runner) -> tuple[list[HandIn], list[tuple[Source, Phrase]]]:
    files = ((data := contents(source), len(data) if isinstance(data, bytes) else 0) for source in sources)
    hand_ins, rejected = [], []
    for source, found in zip(sources, runner.map("reading", read_file, rubric.form, files, len(sources)), strict=True):
        if isinstance(found, Lost):
            found = (
                Phrase("file.timed_out", seconds=f"{runner.seconds:g}")
                if found.timed_out
                else Phrase("file.worker_died")
            )
        if isinstance(found, Phrase):
            rejected.append((source, found))
            continue
        # The name of a class's file says nothing about any one student in it.
        is_one_students = len({(each.student, each.email, each.name) for each in found}) == 1
        hand_ins += [HandIn(source.name, source.origin if is_one_students else Origin(), each) for each in found]
    return hand_ins, rejected


def _mark(counted: list[Counted], rubric: Rubric, runner: Runner) -> list[Student]:
    works = [
        Work(each.hand_in.student, each.hand_in.submission.answers, each.hand_in.submission.printed_givens)
        for each in counted
    ]
    outcomes = runner.map("marking", mark_work, rubric, ((work, 0) for work in works), len(works))
    students = []
    for each, work, outcome in zip(counted, works, outcomes, strict=True):
        if isinstance(outcome, Lost):
            outcome = unmarked(rubric.solutions_for(work.student), work.answers, rubric.form.language, str(outcome)), []
        student = student_row(each, rubric.form)
        student.steps, notes = outcome
        student.notes += notes
        # What is in doubt about the whole submission is in doubt about its marks.
        if each.in_doubt or notes or each.hand_in.submission.unplaced:
            everything = each.in_doubt or notes
            student.steps = [
                mark._replace(review=True) if everything or mark.verdict == "blank" else mark for mark in student.steps
            ]
        students.append(student)
    return students


def grade_sources(
    rubric: Rubric, sources: list[Source], roster: Roster, overrides: Overrides, runner: Runner
) -> Results:
    language = rubric.form.language
    define_all()
    hand_ins, rejected = _read(_with_manaba_list(sources), rubric, runner)
    for hand_in in hand_ins:
        identify(hand_in, roster)
    notes = settle_date_order(hand_ins, rubric.late, language) if rubric.late else []
    counted = list(work_that_counts(hand_ins, rubric.late.zone if rubric.late else UTC))
    students = _mark(counted, rubric, runner)
    marked_late = {student.id for student, each in zip(students, counted, strict=True) if each.hand_in.origin.late}
    students += rows_from_roster(students, counted, roster, rubric.form)
    students.sort(key=lambda student: id_key(student.id))
    note_rejected_files(students, [(source.name, source.origin) for source, _ in rejected], roster, language)
    if not roster.people:
        note_ids_alike_but_for_zeros(students, language)
    note_classmates_variants(students, rubric)
    note_shared_wrong_numbers(students, language)
    rejections = [Rejection(source.name, reason.of(language)) for source, reason in rejected]
    results = Results(rubric.title, language, students, rejections, notes=[*notes, *doubted_keys(students, language)])
    overrides.apply(results, lambda student: mark_work(rubric, Work(student.id, {}, {}))[0])
    results.warnings += roster.warnings + overrides.warnings
    if rubric.late:
        apply_late_policy(results, rubric.late, marked_late)
    return results
