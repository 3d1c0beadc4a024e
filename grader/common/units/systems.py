"""The coherent sets of units in which people do their arithmetic."""

from typing import NamedTuple

from grader.common.units.unit import STANDARD_GRAVITY, Unit


class System(NamedTuple):
    force: float
    length: float

    def size_of(self, unit: Unit) -> float:
        """The size in SI of this system's unit of the same kind."""
        return float((self.force / self.length) ** unit.dimension.mass * self.length**unit.dimension.length)

    def unit_like(self, unit: Unit) -> Unit:
        return Unit("", self.size_of(unit), unit.dimension, unit.angle)


NEWTON_METRE = System(1.0, 1.0)
NEWTON_MILLIMETRE = System(1.0, 1e-3)
KGF_CENTIMETRE = System(STANDARD_GRAVITY, 1e-2)
POUND_INCH = System(0.45359237 * STANDARD_GRAVITY, 0.0254)
