"""Puts the gradebook's sheets together."""

from typing import BinaryIO

from grader.model.assignment.rubric import Rubric
from grader.model.results.model import Results
from grader.reports.gradebook.insight_sheet import add_insight
from grader.reports.gradebook.tables import Tables
from grader.reports.gradebook.workbook import TableWorkbook


def write_gradebook(stream: BinaryIO, results: Results, rubric: Rubric) -> None:
    workbook, tables = TableWorkbook(results.title), Tables(results, rubric)
    for table in (tables.grades(), tables.steps(), tables.answers(), tables.review(), tables.rejected()):
        workbook.add(table)
    add_insight(workbook, results, len(rubric.problems) > 1)
    if results.changes:
        workbook.add(tables.changes())
    workbook.write(stream)
