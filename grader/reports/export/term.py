"""Merges several assignments into one weighted gradebook."""

import io
from dataclasses import replace

from grader.common.language import say
from grader.model.ids import id_key
from grader.model.results.model import Results, Student
from grader.reading.cells.grid import column_letters
from grader.reports.gradebook.tables import Headings, width_for
from grader.reports.gradebook.workbook import Cell, CellFormula, Column, Styled, Table, TableWorkbook


def term_gradebook(assignments: list[Results], weights: list[float]) -> bytes:
    """Work that was not marked counts as zero, and is shown as what it is."""
    language = assignments[0].language
    marks = [{id_key(student.id): student for student in results.students} for results in assignments]
    # Of two people who claim an id, neither's score can go to its owner unseen.
    for results, students in zip(assignments, marks, strict=True):
        for key in results.contested_ids():
            first = replace(students[key], identity=students[key].identity._replace(claimant=1))
            students[id_key(first.id)] = first
            students[key] = replace(students[key], name="", steps=[], status="duplicate_id")
    everyone: dict[str, Student] = {}
    for key, student in (pair for students in marks for pair in students.items()):
        if key not in everyone or not everyone[key].name:
            everyone[key] = student
    headings = Headings(language, list(everyone.values()))
    titles = [results.title for results in assignments]
    weight_cells = [f"'{headings.word('weights')}'!$B${row}" for row in range(2, len(weights) + 2)]
    terms = "+".join(f"N({column_letters(at)}{{row}})*{cell}" for at, cell in enumerate(weight_cells, 2))
    total = f"({terms})/SUM({weight_cells[0]}:$B${len(weights) + 1})"

    def row(key: str) -> list[Cell]:
        own = [students.get(key) for students in marks]
        shares = [None if each is None or each.score is None else each.score / (each.max_score or 1) for each in own]
        cells: list[Cell] = [
            Styled(say(language, f"status.{each.status if each else 'not_submitted'}"), "blank")
            if share is None
            else share
            for each, share in zip(own, shares, strict=True)
        ]
        weighted = sum((share or 0) * weight for share, weight in zip(shares, weights, strict=True)) / sum(weights)
        return [everyone[key].id, everyone[key].name, *cells, CellFormula(total, weighted), shares.count(None)]

    columns = [*headings.identity, *(Column(title, width_for([title], 16), "percent") for title in titles)]
    columns += [headings.column("total", 11, "percent"), headings.column("missing", 12)]
    workbook = TableWorkbook(headings.word("term"))
    workbook.add(
        Table(
            name=headings.word("term"),
            columns=columns,
            rows=map(row, sorted(everyone)),
            length=len(everyone),
            frozen_columns=2,
        )
    )
    weight_columns = [
        headings.column("assignment", width_for(titles, 20), "text"),
        headings.column("weight", 12, "input"),
    ]
    workbook.add(
        Table(
            name=headings.word("weights"),
            columns=weight_columns,
            rows=zip(titles, weights, strict=True),
            length=len(titles),
        )
    )
    buffer = io.BytesIO()
    workbook.write(buffer)
    return buffer.getvalue()
