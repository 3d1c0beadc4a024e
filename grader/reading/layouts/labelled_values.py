"""Picks the answer out of the cells that go with a label in a student's own layout."""

import re

from grader.common.language import Phrase
from grader.common.language.figures import shortened
from grader.model.assignment.answer import Answer
from grader.model.assignment.question import Question
from grader.reading.answers.quantity import holds_a_unit, unit_text
from grader.reading.cells.grid import DateCell, NumberCell, UncalculatedCell
from grader.reading.layouts.submission import answer_in

RELATION = re.compile(r">=|[=＝≒≈:：≥≧>＞]")
_ARITHMETIC = re.compile(r"√|sqrt|[\d)]\s*[*×/÷+]\s*[\d(]")
_POWER_OF_TEN_OR_RESULT = re.compile(r"10\s*[\^⁻⁰-⁹¹²³]|=")


def is_value(question: Question, cell: str) -> bool:
    if isinstance(cell, NumberCell | DateCell | UncalculatedCell) or cell.startswith("#"):
        return True
    return question.could_be(answer_in(question, cell))


def _is_working(cell: str) -> bool:
    return bool(_ARITHMETIC.search(cell)) and not _POWER_OF_TEN_OR_RESULT.search(cell)


def answer_among(question: Question, cells: list[str], heading_unit: str) -> Answer | None:
    cells = [cell for cell in cells if not RELATION.fullmatch(cell)]
    values = [at for at, cell in enumerate(cells) if is_value(question, cell)]
    if not values:
        words = [cell for cell in cells if unit_text(cell) and not holds_a_unit(cell)]
        return answer_in(question, words[-1]) if words else None
    at = next((each for each in values if not _is_working(cells[each])), values[-1])
    before = cells[at - 1] if at else ""
    after = cells[at + 1] if at + 1 < len(cells) and at + 1 not in values else ""
    unit = next((cell for cell in (after, before) if holds_a_unit(cell)), heading_unit)
    if not unit and cells[at][-1].isdigit() and len(after) <= 12 and (question.unit.text or "10" in after):
        unit = after  # not a known unit, which marking will say
    later = [cells[each] for each in values if each > at] if question.is_quantity else []
    answer = answer_in(question, cells[at], unit)
    return answer._replace(doubt=Phrase("review.second_number", text=shortened(str(later[0])))) if later else answer
