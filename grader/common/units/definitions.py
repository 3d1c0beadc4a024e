"""Asks pint for the size and dimension of a unit. Only our own names and authors' text ever get here."""

from functools import cache
from typing import Any

from grader.common.units.unit import NUMBER, Dimension, Unit

_BASES = ("[length]", "[mass]", "[time]", "[temperature]", "[current]")
known: dict[str, Unit] = {"count": Unit("count", 1.0, NUMBER)}
"""Definitions so far. Worker processes are handed these, which saves each of them half a second of loading pint."""


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def definition(pint_name: str) -> Unit:
    if pint_name not in known:
        base = _registry().Quantity(1.0, pint_name).to_base_units()
        if set(base.dimensionality) - set(_BASES):
            raise ValueError(pint_name)
        dimension = Dimension(*(base.dimensionality[name] for name in _BASES))
        angle = dict(base.unit_items()).get("radian", 0)
        known[pint_name] = Unit(pint_name, float(f"{base.magnitude:.15g}"), dimension, angle)
    return known[pint_name]
