"""The size and dimension of a unit, from pint. Only our own names and authors' text ever get here.

Loading pint takes longer than grading a small class, so its answers for the usual units are kept in a table.
`python -m grader.common.units.definitions` writes the table again.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

from grader.common.units.symbols import PINT_NAMES
from grader.common.units.unit import Dimension, Unit

_TABLE = Path(__file__).with_name("definitions.json")
_BASES = ("[length]", "[mass]", "[time]", "[temperature]", "[current]")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def from_pint(pint_name: str) -> Unit:
    base = _registry().Quantity(1.0, pint_name).to_base_units()
    if set(base.dimensionality) - set(_BASES):
        raise ValueError(pint_name)
    dimension = Dimension(*(base.dimensionality[name] for name in _BASES))
    angle = dict(base.unit_items()).get("radian", 0)
    return Unit(pint_name, float(f"{base.magnitude:.15g}"), dimension, angle)


@cache
def tabled() -> dict[str, Unit]:
    return {record["text"]: Unit.of_record(record) for record in json.loads(_TABLE.read_bytes())}


def definition(pint_name: str) -> Unit:
    return tabled().get(pint_name) or from_pint(pint_name)


if __name__ == "__main__":
    _lines = ",\n".join(json.dumps(from_pint(name).record()) for name in PINT_NAMES)
    _TABLE.write_text(f"[\n{_lines}\n]\n", encoding="utf-8")
