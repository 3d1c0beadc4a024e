"""Picks the answer out of the cells that go with a label in a student's own layout."""

import math
import re

from grader.answers.answer import Answer
from grader.answers.quantities import Quantity, holds_a_unit, unit_text
from grader.assignment.form import Question
from grader.cells.grid import DateCell, NumberCell, UncalculatedCell
from grader.language import Phrase, Unreadable
from grader.language.figures import shortened
from grader.layouts.submission import answer_in

RELATION = re.compile(r">=|[=＝≒≈:：≥≧>＞]")


def _quantity(question: Question, answer: Answer) -> Quantity | None:
    try:
        return answer.quantities(question.unit, several=True)[0]
    except Unreadable:
        return None


def is_value(question: Question, cell: str) -> bool:
    if isinstance(cell, NumberCell | DateCell | UncalculatedCell) or cell.startswith("#"):
        return True
    if question.kind not in ("number", "size"):
        return bool(re.search(r"\d", cell)) or question.kind != "table"
    return _quantity(question, answer_in(question, cell)) is not None


def _is_working(cell: str) -> bool:
    return bool(re.search(r"√|sqrt|[\d)]\s*[*×/÷+]\s*[\d(]", cell)) and not re.search(r"10\s*[\^⁻⁰-⁹¹²³]|=", cell)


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
    later = [cells[each] for each in values if each > at] if question.kind in ("number", "size") else []
    answer = answer_in(question, cells[at], unit)
    return answer._replace(doubt=Phrase("review.second_number", text=shortened(str(later[0])))) if later else answer


def restates(question: Question, earlier: Answer, later: Answer) -> bool:
    """Whether a summary's 628.1 N·m is the working's 628.1456 again."""
    first, second = (
        _quantity(question, each) if question.kind in ("number", "size") else None for each in (earlier, later)
    )
    if not first or not second or (first.unit and not second.unit):
        return False
    sizes = [each.number * (each.unit or second.unit or question.unit).factor for each in (first, second)]
    return math.isclose(*sizes, rel_tol=1e-9 if question.sizes else 0.005)
