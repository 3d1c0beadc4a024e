"""One plausible slip, and how plausible it is."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from grader.common.formulas.evaluation import Values
from grader.common.language import Phrase
from grader.common.units.unit import Unit
from grader.model.assignment.finding import Mistake
from grader.model.assignment.problem import Problem
from grader.model.assignment.verdicts import Verdict

# Where several slips give the student's number, the one with the lowest cost is named.
NAMED = 0.0
SIMPLEST = 1.0
UNCONVERTED = 2.0
COMMON = 3.0
OCCASIONAL = 4.0
RARE = 5.0


class Slip(NamedTuple):
    site: str
    """The given or step whose value the slip changes."""
    value: Callable[[Values], float]
    verdict: Verdict
    cost: float
    message: Phrase | Mistake
    habit: Hashable = None
    """Equal for the same confusion of units, wherever it is made."""
    taken_for: Unit | None = None
    """For a right value that was used wrongly, the unit in which to show what was used."""

    overdone: Callable[[Values], float] | None = None
    """The site's value if the slip were made without limit."""

    @property
    def misreads(self) -> bool:
        return self.taken_for is not None


def dearer(cost: float, extra: float) -> float:
    """An author's named mistake comes first, however loosely it fits."""
    return NAMED if cost == NAMED else cost + extra


def subject(problem: Problem, name: str) -> Phrase:
    """How a message refers to a given or a step."""
    label = problem.labels.get(name)
    if label is None or not any(label):
        return Phrase("marking.unlabelled", name=name)
    return Phrase("marking.labelled", name=name, label=label)
