"""From a list of files to the results of a class."""

from datetime import UTC

from grader.common.language import Phrase
from grader.course.batch.runner import Runner
from grader.course.batch.tasks import Work, contents, mark_work, read_file
from grader.course.batch.workers import Lost
from grader.course.copying import note_classmates_variants, note_shared_wrong_numbers
from grader.course.decisions.overrides import Overrides
from grader.course.insight import doubted_keys
from grader.course.lateness import apply_late_policy, settle_date_order
from grader.course.people.attempts import Counted, work_that_counts
from grader.course.people.enrolment import (
    note_ids_alike_but_for_zeros,
    note_rejected_files,
    rows_from_roster,
    student_row,
)
from grader.course.people.identity import HandIn, identify
from grader.course.people.roster import Roster
from grader.course.systems.origins import HandedFile, Origin
from grader.marking.marks import unmarked
from grader.model.assignment.rubric import Rubric
from grader.model.ids import id_key
from grader.model.results.model import Rejection, Results, Student


def _read(
    files: list[HandedFile], rubric: Rubric, runner: Runner
) -> tuple[list[HandIn], list[tuple[HandedFile, Phrase]]]:
    loaded = ((data := contents(file.source), len(data) if isinstance(data, bytes) else 0) for file in files)
    hand_ins, rejected = [], []
    for file, found in zip(files, runner.map("reading", read_file, rubric.form, loaded, len(files)), strict=True):
        if isinstance(found, Lost):
            found = (
                Phrase("file.timed_out", seconds=f"{runner.seconds:g}")
                if found.timed_out
                else Phrase("file.worker_died")
            )
        if isinstance(found, Phrase):
            rejected.append((file, found))
            continue
        # The name of a class's file says nothing about any one student in it.
        is_one_students = len({(each.student, each.email, each.name) for each in found}) == 1
        hand_ins += [HandIn(file.source.name, file.origin if is_one_students else Origin(), each) for each in found]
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


def grade_files(
    rubric: Rubric, files: list[HandedFile], roster: Roster, overrides: Overrides, runner: Runner
) -> Results:
    language = rubric.form.language
    hand_ins, rejected = _read(files, rubric, runner)
    for hand_in in hand_ins:
        identify(hand_in, roster)
    notes = settle_date_order(hand_ins, rubric.late, language) if rubric.late else []
    counted = list(work_that_counts(hand_ins, rubric.late.zone if rubric.late else UTC))
    students = _mark(counted, rubric, runner)
    marked_late = {
        student.identity for student, each in zip(students, counted, strict=True) if each.hand_in.origin.late
    }
    students += rows_from_roster(students, counted, roster, rubric.form)
    students.sort(key=lambda student: id_key(student.id))
    note_rejected_files(students, [file for file, _ in rejected], roster, language)
    if not roster.people:
        note_ids_alike_but_for_zeros(students, language)
    note_classmates_variants(students, rubric)
    note_shared_wrong_numbers(students, language)
    rejections = [Rejection(file.source.name, reason.of(language)) for file, reason in rejected]
    results = Results(rubric.title, language, students, rejections, notes=[*notes, *doubted_keys(students, language)])
    overrides.apply(results, lambda student: mark_work(rubric, Work(student.id, {}, {}))[0])
    results.warnings += roster.warnings + overrides.warnings
    if rubric.late:
        apply_late_policy(results, rubric.late, marked_late)
    return results
