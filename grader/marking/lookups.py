"""Judges a row chosen from a table."""

import math

from grader.assignment.problem import Lookup, Step
from grader.formulas.evaluation import Row
from grader.language import Phrase
from grader.marking.finding import Finding, accepted
from grader.marking.trail import Carried, Trail


def judge_row(trail: Trail, step: Step, lookup: Lookup, fields: dict[str, float]) -> Finding:
    def is_chosen(row: Row) -> bool:
        return all(math.isclose(row.cells[name], value, rel_tol=1e-6) for name, value in fields.items())

    matches = [
        Carried(row, row, each.origin, each.wild)
        for each in trail.results(step.formula)
        for row in lookup.rows_for(each.exact)
        if is_chosen(row)
    ]
    if matches:
        return accepted(matches, None, tuple(matches))
    chosen = next(filter(is_chosen, lookup.rows), Row.of(-1, fields))
    values = trail.solution.values
    message = Phrase(
        "marking.wrong_row",
        answer=step.show(chosen),
        right=step.show(values[step.name]),
        at=step.unit.show(step.formula(values)),
    )
    return Finding("wrong", message, None, (Carried(chosen, chosen, step.name),) if all(fields.values()) else ())
