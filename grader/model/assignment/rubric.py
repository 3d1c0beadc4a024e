"""A loaded rubric: its problems and the course's policies."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from typing import Literal

from grader.model.assignment.form import Form
from grader.model.assignment.problem import Problem, Solution
from grader.model.assignment.variants import variant

Reveal = Literal["format", "hints", "solution"]


@dataclass(frozen=True)
class LatePolicy:
    due: datetime
    """In `zone`, as are the extensions, so that adding a day to one follows the calendar."""
    zone: tzinfo
    """The zone of hand-in times that name none."""
    per_day: float
    cap: float
    grace: timedelta = timedelta()
    extensions: dict[str, datetime] = field(default_factory=dict)


@dataclass(frozen=True)
class CheckPolicy:
    reveal: Reveal = "hints"
    attempts: int | None = None
    attempts_per_day: int | None = None
    zone: tzinfo | None = None


@dataclass(frozen=True, eq=False)
class Rubric:
    """What `load_rubric` returns. Of its attributes, only `name`, `title` and `max_score` are public."""

    form: Form
    problems: tuple[Problem, ...]
    seed: int = 0
    team_size: int = 1
    late: LatePolicy | None = None
    check: CheckPolicy = CheckPolicy()
    shows_expected: bool = True
    shows_solution: bool = False

    @property
    def name(self) -> str:
        return self.form.name

    @property
    def title(self) -> str:
        return self.form.title.of(self.form.language)

    @property
    def max_score(self) -> float:
        return self.form.max_score

    @property
    def varies(self) -> bool:
        return any(problem.choices for problem in self.problems)

    def solutions_for(self, student: str) -> list[Solution]:
        return [variant(problem, self.seed, student) for problem in self.problems]
