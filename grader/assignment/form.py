"""What an assignment asks, without its answers. This is all that layouts, answer sheets and the kit may know."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from grader.assignment.sizes import Sizes
from grader.language import Text
from grader.units.unit import Unit

Kind = Literal["number", "size", "table", "derivation", "written"]
StepKey = tuple[str, str]
"""A problem's name and a step's."""


class Address(NamedTuple):
    sheet: str
    row: int
    column: int


@dataclass(frozen=True, eq=False)
class Question:
    problem: str
    name: str
    label: Text
    kind: Kind
    unit: Unit
    points: float = 1.0
    insists_on_unit: bool = False
    takes_several: bool = False
    sizes: Sizes | None = None
    at_least: tuple[str, ...] = ()
    """The least-size steps that this size must reach."""
    symbols: dict[str, Unit] = field(default_factory=dict)
    """The fields of a table row, or the symbols of a derivation."""
    cell: Address | None = None
    unit_cell: Address | None = None
    unit_printed: bool = False

    @cached_property
    def key(self) -> StepKey:
        return self.problem, self.name


@dataclass(frozen=True, eq=False)
class Part:
    name: str
    title: Text
    questions: tuple[Question, ...]
    other_names: tuple[str, ...]
    """Givens and unasked steps, which a sheet may show without their being answers."""
    gravitational: bool = False


@dataclass(frozen=True, eq=False)
class Form:
    name: str
    title: Text
    language: str
    parts: tuple[Part, ...]
    decimal_comma: bool = False
    student_cell: Address | None = None
    name_cell: Address | None = None

    @cached_property
    def questions(self) -> dict[StepKey, Question]:
        return {question.key: question for part in self.parts for question in part.questions}

    @cached_property
    def max_score(self) -> float:
        return round(float(sum(question.points for question in self.questions.values())), 6)
