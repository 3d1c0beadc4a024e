"""One answer as it was found in a sheet."""

from typing import NamedTuple

from grader.answers.derivations import read_derivation
from grader.answers.numbers import DecimalMark
from grader.answers.quantities import Quantity, read_quantities
from grader.answers.sections import read_fields
from grader.formulas.tree import Node
from grader.language import Phrase, Unreadable
from grader.units.unit import Unit


class Answer(NamedTuple):
    text: str
    sheet_unit: str = ""
    """The unit that the sheet gives outside the cell."""
    mark: DecimalMark = DecimalMark.UNKNOWN
    fault: Phrase | None = None
    """Why the cell cannot be used, whatever its text says."""
    doubt: Phrase | None = None
    """Why a person should look at it, though it can be marked."""

    @property
    def shown(self) -> str:
        if self.sheet_unit and self.text and not self.text.endswith(self.sheet_unit):
            return f"{self.text} {self.sheet_unit}" if self.text[-1].isdigit() else f"{self.text} [{self.sheet_unit}]"
        return self.text

    def _usable_text(self) -> str:
        if self.fault:
            raise Unreadable(self.fault.key, **self.fault.values)
        return self.text

    def quantities(self, expected: Unit, several: bool) -> tuple[Quantity, ...]:
        quantities = read_quantities(self._usable_text(), expected, self.sheet_unit, self.mark)
        if len(quantities) > 1 and not several:
            raise Unreadable("answer.several_values")
        return quantities

    def fields(self, fields: dict[str, Unit]) -> dict[str, float]:
        return dict(zip(fields, read_fields(self._usable_text(), fields, self.sheet_unit, self.mark), strict=True))

    def formulas(self, symbols: dict[str, Unit], expected: Unit) -> list[Node]:
        return read_derivation(self._usable_text(), symbols, expected.dimension)
