"""Calculates the formulas that a workbook stores no result for, with formualizer."""

import io
from collections.abc import Callable
from functools import cached_property, partial
from math import ceil, floor
from typing import Any
from zipfile import ZipFile

from grader.common.storage.limits import UNPACKED_WORKBOOK_BYTES
from grader.model.assignment.question import Address
from grader.reading.files.archives import read_entry

_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
_Rounding = Callable[[float], int]


def _multiple(rounding: _Rounding, number: float | None, step: float | None) -> float:
    """Excel works to 15 digits, so that 0.035 is seven steps of 0.005 and not a little more."""
    if not number or not step:
        return 0.0
    return float(f"{rounding(float(f'{number / step:.15g}')) * step:.15g}")


def _classic(rounding: _Rounding, number: float | None, step: float | None = 1) -> float:
    if (number or 0) > 0 > (step or 0) or (rounding is floor and number and not step):
        raise ValueError("Excel gives an error for this step")
    return _multiple(rounding, number, step)


def _modern(rounding: _Rounding, number: float | None, step: float | None = 1, mirrors: float | None = 0) -> float:
    """The step's sign does not count. With `mirrors`, a negative number is rounded as its size is."""
    size = abs(1 if step is None else step)
    return _multiple(rounding, number, -size if mirrors and (number or 0) < 0 else size)


# The engine's own versions let binary noise carry a size to the next step.
_FUNCTIONS = {
    "CEILING": partial(_classic, ceil),
    "FLOOR": partial(_classic, floor),
    **dict.fromkeys(("CEILING.MATH", "CEILING.PRECISE", "ISO.CEILING"), partial(_modern, ceil)),
    **dict.fromkeys(("FLOOR.MATH", "FLOOR.PRECISE"), partial(_modern, floor)),
}


def _plain_copy(data: bytes) -> bytes:
    """Without the stylesheet, which may be loose, and in the usual namespaces where the file is strict."""
    buffer = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as archive, ZipFile(buffer, "w") as copy:
        for entry in archive.infolist():
            part = (
                b"<styleSheet></styleSheet>"
                if entry.filename.endswith("styles.xml")
                else read_entry(archive, entry, UNPACKED_WORKBOOK_BYTES)
            )
            for strict, usual in _STRICT.items():
                part = part.replace(strict, usual)
            copy.writestr(entry.filename, part)
    return buffer.getvalue()


class Calculator:
    def __init__(self, data: bytes) -> None:
        self._data = data

    @cached_property
    def _engine(self) -> Any:
        import formualizer

        try:
            engine = formualizer.Workbook.from_bytes(_plain_copy(self._data))
        except Exception:
            return None
        for name, function in _FUNCTIONS.items():
            for spelt in (name, f"_xlfn.{name}"):
                engine.register_function(spelt, function, min_args=1, max_args=3, allow_override_builtin=True)
        return engine

    def value_at(self, place: Address) -> object:
        """None if the formula cannot be calculated, or gives an error or an array."""
        engine = self._engine
        try:
            value = engine and engine.evaluate_cell(place.sheet, place.row + 1, place.column + 1)
        except Exception:
            return None
        return None if isinstance(value, dict | list) else value
