"""The kinds of step, and the keys that they add to a spec and a rubric."""

from typing import Literal

from grader.problems.kinds import derivation, number, quantity, size, table, written
from grader.problems.kinds.kind import Kind

# A step is of the first kind that claims it.
KINDS: tuple[type[Kind], ...] = (
    written.WrittenStep,
    table.TableStep,
    derivation.DerivationStep,
    size.SizeStep,
    number.NumberStep,
)
QUESTIONS = {kind.question_type.kind: kind.question_type for kind in KINDS}


class KindChoices(table.Choices, size.Choices, quantity.Choices):
    """A step's keys that a rubric may replace."""


class KindKeys(derivation.Keys, table.Keys, quantity.Keys):
    """A step's keys that only its spec sets."""

    kind: Literal["number", "derivation", "written"] = "number"
    """What the student types: a value, a formula, or words for the instructor to mark."""


class KindTables(table.SpecTables):
    """Keys at the top of a spec."""
