"""Evidence of copying, for review only. Both checks use an index, so that no pairs of students are compared."""

import math
from bisect import bisect_left, bisect_right
from itertools import combinations, islice

from grader.common.language import say
from grader.common.language.figures import needed_digits
from grader.model.assignment.problem import Problem
from grader.model.assignment.rubric import Rubric
from grader.model.assignment.variants import variant
from grader.model.results.model import StepMark, Student

_FIT = 0.006
_MOST_CANDIDATES = 300
_MOST_NAMED = 5


def _answers(marks: list[StepMark]) -> str:
    return ", ".join(f"{mark.step} = {mark.answer}" for mark in marks)


def _names(students: list[Student]) -> str:
    return ", ".join(student.id for student in students[:_MOST_NAMED]) + ("…" if len(students) > _MOST_NAMED else "")


class _Variants:
    """The variants of one problem that this class has, searchable by the value of each step."""

    def __init__(self, problem: Problem, seed: int, students: list[Student]) -> None:
        self.problem = problem
        self.holders: dict[str, list[Student]] = {}
        self.expected: dict[str, dict[str, float]] = {}
        for student in students:
            solution = variant(problem, seed, student.variant)
            givens = ", ".join([f"{name} = {solution.givens[name].text}" for name in problem.choices])
            self.holders.setdefault(givens, []).append(student)
            if givens not in self.expected:
                self.expected[givens] = {
                    name: solution.values[name] / step.unit.factor for name, step in problem.steps.items()
                }
        self.ordered = {
            name: sorted((values[name], givens) for givens, values in self.expected.items()) for name in problem.steps
        }

    def _fits(self, mark: StepMark, givens: str) -> bool:
        expected, value = self.expected[givens][mark.step], mark.value or 0
        return self.problem.steps[mark.step].is_written_as(value, expected, _FIT)

    def _span(self, mark: StepMark) -> range:
        ordered, value = self.ordered[mark.step], mark.value or 0
        return range(
            bisect_left(ordered, (value - abs(value) * _FIT,)), bisect_right(ordered, (value + abs(value) * _FIT,))
        )

    def fitting(self, marks: list[StepMark]) -> str | None:
        """A classmate's givens that fit every one of these answers, of which some are not right for the student."""
        misfits = [
            mark
            for mark in marks
            if mark.verdict != "correct" and not math.isclose(mark.value or 0, mark.expected or 0, rel_tol=_FIT)
        ]
        precise = [mark for mark in misfits if self.problem.steps[mark.step].is_calculated]
        spans = [(span, mark.step) for mark in precise if (span := self._span(mark))]
        if len(misfits) < min(2, len(self.problem.part.questions)) or not spans:
            return None
        span, step = min(spans, key=lambda pair: len(pair[0]))
        allowed_misses = len(misfits) // 4
        fitting = []
        for at in span[:_MOST_CANDIDATES]:
            givens, misses = self.ordered[step][at][1], 0
            for mark in marks:
                misses += not self._fits(mark, givens)
                if misses > allowed_misses:
                    break
            else:
                fitting.append(
                    (
                        sum(abs((mark.value or 0) / (self.expected[givens][mark.step] or 1) - 1) for mark in precise),
                        givens,
                    )
                )
        return min(fitting)[1] if fitting else None


def note_classmates_variants(students: list[Student], rubric: Rubric) -> None:
    for problem in rubric.problems:
        if not problem.choices:
            continue
        variants = _Variants(
            problem, rubric.seed, [student for student in students if student.status != "duplicate_id"]
        )
        for student in students:
            marks = [mark for mark in student.steps if mark.problem == problem.name and mark.value]
            if any(mark.verdict != "correct" for mark in marks) and (givens := variants.fitting(marks)):
                others = _names(variants.holders[givens][: _MOST_NAMED + 1])
                note = say(
                    rubric.form.language,
                    "review.classmates_variant",
                    problem=problem.name,
                    other=others,
                    givens=givens,
                    answers=_answers(marks),
                )
                student.notes.append(note)


def _strangers(student: Student, sharing: list[Student]) -> list[Student]:
    """The first few who are not the student or a teammate."""
    others = (other for other in sharing if other is not student and not (student.team and other.team == student.team))
    return list(islice(others, _MOST_NAMED + 1))


def note_shared_wrong_numbers(students: list[Student], language: str) -> None:
    """One shared wrong number can be chance, so two are asked for."""
    sharing: dict[tuple[object, ...], list[Student]] = {}
    repeated = say(language, "hint.same_misreading")  # as unexplained as the mistake that it repeats
    wrong = {
        student.id: [
            mark
            for mark in student.steps
            if (mark.verdict == "wrong" or mark.hint == repeated) and mark.value and needed_digits(mark.value) >= 2
        ][:12]
        for student in students
    }

    def pairs(student: Student) -> list[tuple[object, ...]]:
        return list(combinations([(mark.key, mark.value) for mark in wrong[student.id]], 2))

    for student in students:
        for pair in pairs(student):
            sharing.setdefault(pair, []).append(student)
    for student in students:
        shared = [pair for pair in pairs(student) if _strangers(student, sharing[pair])]
        if shared:
            others = {other.id: other for pair in shared for other in _strangers(student, sharing[pair])}
            marks = [mark for mark in wrong[student.id] if any((mark.key, mark.value) in pair for pair in shared)]
            student.notes.append(
                say(
                    language, "review.same_wrong_numbers", others=_names(list(others.values())), answers=_answers(marks)
                )
            )
