"""How a kind of step is built from a spec. `Question` and `Step` hold the rest of its interface."""

from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, ClassVar

from grader.common.formulas.evaluation import Formula, Scope
from grader.common.units.unit import Unit
from grader.model.assignment.question import Question
from grader.model.assignment.step import Step
from grader.problems.amounts import Amounts
from grader.problems.faults import Faults


@dataclass
class Draft:
    """One step as its spec and its rubric set it. The tables of keys hold those of every kind."""

    name: str
    spec: Any
    asked: Any
    """The rubric's keys for the step, or None if it is not asked."""
    where: str
    where_asked: str
    asked_names: Collection[str]
    amounts: Amounts
    scope: Scope
    faults: Faults
    faulty: set[str]
    """Names whose own fault is already noted. All the problem's steps share it."""
    unit: Unit = field(default_factory=Unit)

    @property
    def keys(self) -> Any:
        return self.spec.steps[self.name]

    def choice(self, *names: str) -> tuple[Any, str]:
        """The table that sets one of these keys, the rubric's before the spec's, and where it is."""
        for keys, where in ((self.asked, self.where_asked), (self.keys, self.where)):
            for name in names if keys else ():
                if getattr(keys, name) is not None:
                    return keys, f"{where}.{name}"
        return self.keys, f"{self.where}.{names[0]}"

    def chosen(self, name: str) -> Any:
        return getattr(self.choice(name)[0], name)


class Kind(Step):
    question_type: ClassVar[type[Question]]
    has_formula: ClassVar[bool] = True

    @classmethod
    @abstractmethod
    def claims(cls, draft: Draft) -> bool:
        """Whether the step's keys call for this kind."""

    @classmethod
    def overruled(cls, draft: Draft) -> None:
        """Notes a fault if this kind's keys may not stand on a step of another kind."""

    @classmethod
    def declare(cls, draft: Draft) -> None:
        """Sets the draft's unit, and adds to the scope what later formulas may read."""
        with draft.faults.at(f"{draft.where}.unit"):
            draft.unit = draft.amounts.unit(draft.keys.unit)
            if cls.has_formula:
                draft.scope.units[draft.name] = draft.unit
            draft.faulty.remove(draft.name)

    @classmethod
    def question_fields(cls, draft: Draft, formula: Formula) -> dict[str, Any]:
        """The values of the fields that this kind adds to `Question`."""
        return {}

    @classmethod
    def step_fields(cls, draft: Draft) -> dict[str, Any]:
        """The values of the fields that it adds to `Step`."""
        return {}
