"""A question that is answered in terms of named quantities."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from grader.common.units.unit import Unit
from grader.model.assignment.question import Question


@dataclass(frozen=True, eq=False, kw_only=True)
class SymbolsQuestion(Question):
    symbols: dict[str, Unit]

    def kit_record(self) -> dict[str, Any]:
        return {"symbols": {name: unit.record() for name, unit in self.symbols.items()}}

    @classmethod
    def fields_in_kit(cls, record: Mapping[str, Any]) -> dict[str, Any]:
        return {"symbols": {name: Unit.of_record(unit) for name, unit in record["symbols"].items()}}
