"""Reads the fields of a table row, such as the key section `10 × 8 mm`."""

import re

from grader.common.language import Unreadable
from grader.common.storage.limits import ANSWER_CHARACTERS
from grader.common.units.unit import Unit
from grader.model.assignment.answer import DecimalMark
from grader.reading.answers.characters import plain
from grader.reading.answers.quantities import read_quantities

_TIMES = re.compile(r" ?(?:\*|(?<![a-zA-Z])[xX]|(?<=m)[xX]|\bby\b) ?")
_NOT_ONE_VALUE_EACH = re.compile(r"[0-9],[0-9]|\*|\bor\b")


def read_fields(text: str, fields: dict[str, Unit], sheet_unit: str, mark: DecimalMark) -> tuple[float, ...]:
    """The value of each field in SI. A section is a designation, so it needs no unit."""
    if len(text) > ANSWER_CHARACTERS:
        raise Unreadable("answer.too_long", limit=ANSWER_CHARACTERS)
    text = plain(text)
    named = dict(re.findall(rf"\b({'|'.join(map(re.escape, fields))}) ?[=:] ?([0-9.]+(?: ?[a-z]{{2,}})?)", text))
    if len(named) == len(fields) == len(re.findall("[=:]", text)) and not _NOT_ONE_VALUE_EACH.search(text):
        parts = [named[name] for name in fields]
    else:
        parts = _TIMES.split(re.split("[=:]", text)[-1].strip())
    refusal = Unreadable("answer.fields", fields=" × ".join(fields))
    if len(parts) != len(fields):
        raise refusal
    listed = [read_quantities(part, unit, sheet_unit, mark) for part, unit in zip(parts, fields.values(), strict=True)]
    last_unit = listed[-1][0].unit
    values = []
    for quantities, expected in zip(listed, fields.values(), strict=True):
        shared = last_unit if last_unit and last_unit.dimension == expected.dimension else expected
        unit = quantities[0].unit or shared
        if len(quantities) > 1 or unit.dimension != expected.dimension:
            raise refusal
        values.append(quantities[0].number * unit.factor)
    return tuple(values)
