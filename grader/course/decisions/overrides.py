"""Carries the instructor's overrides from run to run, and applies them."""

from collections.abc import Callable

from grader.common.language import say
from grader.common.language.figures import points_text, shortened
from grader.course.decisions.override_tables import OverrideKey, OverrideRow, key_of
from grader.model.ids import StudentId, without_zeros
from grader.model.results.model import Override, Results, StepMark, Student


def _content(override: Override) -> str:
    return f"{override.points}|{override.comment}"


def _holder(student: Student) -> str:
    return student.account.prefix + student.account.id if student.account else student.email or student.name


def _owner(override: Override, claimants: list[Student]) -> Student | None:
    """Which row has the plain id can change when another claimant turns up, so the person decides."""
    same = [each for each in claimants if override.holder and _holder(each) == override.holder]
    if len(same) == 1:
        return same[0]
    exact = [each for each in claimants if each.identity.key == override.student.key]
    # Excel drops the zero of 0412.
    return exact[0] if exact else claimants[0] if len(claimants) == 1 and not override.student.claimant else None


class Overrides:
    def __init__(self, previous: Results | None, language: str) -> None:
        self.language = language
        self.current: dict[OverrideKey, Override] = {}
        self.warnings: list[str] = []
        self._previous = {student.identity.key: student for student in previous.students} if previous else {}

    def _dated(self, override: Override) -> Override:
        """A new override was typed for the answer that the last run showed."""
        student = self._previous.get(override.student.key)
        marks = [mark for mark in (student.steps if student else ()) if mark.key == override.step]
        answer = marks[0].answer if marks else override.answer or None
        return override._replace(answer=answer, holder=_holder(student) if student else "")

    def _with_known_ids(self, rows: list[OverrideRow]) -> list[OverrideRow]:
        """412 must meet what is already held for 0412, or the two would overwrite each other unseen."""
        known: dict[str, set[StudentId]] = {}
        for key in {*self._previous, *(student for student, _, _ in self.current)} if rows else ():
            known.setdefault(without_zeros(str(key)), set()).add(key)

        def restored(row: OverrideRow) -> OverrideRow:
            alike = known.get(without_zeros(str(row.typed.student)), set())
            if len(alike) != 1 or row.typed.student.key in alike:
                return row
            return row._replace(typed=row.typed._replace(student=next(iter(alike))))

        return [restored(row) for row in rows]

    def take_stored(self, stored: list[Override]) -> None:
        self.current |= {key_of(override): override for override in stored}

    def take_review_sheet(self, rows: list[OverrideRow]) -> None:
        self.take_stored([row.recorded for row in rows if row.recorded])
        self.take_edits([row for row in rows if row.is_edited], [row for row in rows if not row.is_edited])

    def take_edits(self, edited: list[OverrideRow], untouched: list[OverrideRow]) -> None:
        before, edited = dict(self.current), self._with_known_ids(edited)
        for row in edited:
            if row.recorded:
                self.current.pop(key_of(row.recorded), None)
        # A row may have been copied, hidden record and all, to make another.
        self.take_stored([row.recorded for row in untouched if row.recorded])
        for row in edited:
            if not row.is_empty:
                earlier = before.get(key_of(row.typed))
                self.current[key_of(row.typed)] = self._dated(row.typed)._replace(seen=earlier.seen if earlier else {})

    def take_file(self, name: str, rows: list[OverrideRow]) -> None:
        """What changed in the file since it was last seen wins; otherwise an edit in the gradebook does."""
        listed = {}
        for row in self._with_known_ids(rows):
            if not row.is_empty:
                kept = row.recorded if row.recorded and not row.is_edited else row.typed
                listed[key_of(kept)] = kept if kept.answer else self._dated(kept)
        for key, override in list(self.current.items()):
            if key not in listed and override.seen.get(name) == _content(override):
                del self.current[key]
        for key, override in listed.items():
            earlier, content = self.current.get(key), _content(override)
            if earlier and content in earlier.seen.values():
                continue
            if earlier and _content(earlier) == content:
                override = earlier
            elif earlier and _content(earlier) not in earlier.seen.values():
                typed = "–" if earlier.points is None else points_text(earlier.points)
                self.warnings.append(
                    say(
                        self.language,
                        "run.override_replaced",
                        file=name,
                        student=override.student,
                        step=override.step.step,
                        points=typed,
                    )
                )
                override = override._replace(comment=override.comment or earlier.comment)
            self.current[key] = override._replace(seen={**(earlier.seen if earlier else {}), name: content})

    def apply(self, results: Results, blank_marks: Callable[[Student], list[StepMark]]) -> None:
        """`blank_marks` gives steps to a student who has none, such as one who handed in on paper."""
        if not self.current:
            return
        by_number: dict[str, list[Student]] = {}
        for student in results.students:
            by_number.setdefault(without_zeros(student.identity.claimed), []).append(student)
        applied: dict[OverrideKey, Override] = {}
        for override in self.current.values():
            if owner := _owner(override, by_number.get(without_zeros(override.student.claimed), [])):
                override = self._apply(
                    override._replace(student=owner.identity, holder=_holder(owner)), owner, blank_marks
                )
            applied[key_of(override)] = override
        results.overrides = [applied[key] for key in sorted(applied)]

    def _apply(
        self, override: Override, student: Student, blank_marks: Callable[[Student], list[StepMark]]
    ) -> Override:
        steps = student.steps or (blank_marks(student) if override.points is not None else [])
        at = next((at for at, mark in enumerate(steps) if mark.key == override.step), None)
        if at is None:
            return override
        mark = steps[at]._replace(comment=override.comment)
        override = override._replace(answer=mark.answer if override.answer is None else override.answer)
        if override.points is not None:
            mark = mark._replace(points=override.points, manual_points=override.points, review=False)
        if override.answer != mark.answer:
            reason = say(
                self.language,
                "review.override_stale",
                before=shortened(override.answer or ""),
                after=shortened(mark.answer),
            )
            mark = mark._replace(review=True, review_reason=reason)
        if not student.steps:
            student.steps, student.status = steps, "graded"
        steps[at] = mark
        return override
