"""One plausible slip, and how plausible it is."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from grader.assignment.problem import Mistake, Problem
from grader.assignment.verdicts import Verdict
from grader.formulas.evaluation import Values
from grader.language import Phrase
from grader.units.unit import Unit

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
    misreads: bool = False
    """The site's value was right, but was used wrongly."""
    taken_for: Unit | None = None


def subject(problem: Problem, name: str) -> Phrase:
    """How a message refers to a given or a step."""
    label = problem.labels.get(name)
    if label is None or not any(label):
        return Phrase("marking.unlabelled", name=name)
    return Phrase("marking.labelled", name=name, label=label)
