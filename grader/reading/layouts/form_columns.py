"""The columns that a form's service adds by itself. It heads them in its user's language, so their shape tells."""

import re
from collections import defaultdict

from grader.reading.cells.grid import Cells
from grader.reading.layouts.headings import role_of, squeezed
from grader.reading.layouts.owners import ADDRESS

_QUIZ_COLUMN = re.compile(
    r"(?:points|feedback|点数|ポイント|フィードバック)\s*-\s|.*\[(?:score|feedback|スコア|フィードバック)\]$|"
    r"(?:total )?(?:score|points)$|quiz feedback$|合計点|総得点|スコア|クイズのフィードバック",
    re.IGNORECASE | re.DOTALL,
)
_ABOUT_A_QUESTION = (
    re.compile(r"(?P<word>[^\W\d_]{2,}) [-–] (?P<question>.+)", re.DOTALL),
    re.compile(r"(?P<question>.+) \[(?P<word>[^\W\d_]{2,})\]", re.DOTALL),
)
_EDITED = ("lastmodifiedtime", "最終変更時刻")
_DATE_AND_TIME = re.compile(r"\d+\D{1,2}\d+\D{1,2}\d+\D.*?\d:\d\d")


def quiz_columns(header: Cells) -> set[int]:
    """A quiz follows every question with its score and its feedback: `Punkte – T`, or `T [Score]`."""
    questions, by_word = set(header.values()), defaultdict(set)
    for column, text in header.items():
        for found in filter(None, (pattern.fullmatch(text) for pattern in _ABOUT_A_QUESTION)):
            if found["question"] in questions and (role_of(found["word"]) or ("",))[0] not in ("answer", "unit"):
                by_word[found["word"]].add(column)
    repeated = [columns for columns in by_word.values() if len(columns) > 1]
    known = {column for column, text in header.items() if _QUIZ_COLUMN.match(text)}
    return known.union(*repeated)


def edited_column(header: Cells) -> int | None:
    """Microsoft Forms fills it in when a student changes their response."""
    return next((column for column, text in header.items() if squeezed(text) in _EDITED), None)


def _holding(pattern: re.Pattern[str], columns: list[int], rows: list[Cells]) -> list[int]:
    texts = {column: [cells[column] for cells in rows if column in cells] for column in columns}
    return [column for column, filled in texts.items() if filled and all(map(pattern.match, filled))]


def roles_by_content(unknown: list[int], rows: list[Cells]) -> dict[str, int]:
    """Google's first column is the time. Microsoft numbers the responses, and has the start and then the end."""
    times = _holding(_DATE_AND_TIME, unknown, rows)
    roles = {"time": 0} if 0 in times else {"serial": 0, "start": 1, "time": 2} if {1, 2} <= set(times) else {}
    addresses = _holding(ADDRESS, unknown, rows)
    return roles | ({"email": addresses[0]} if addresses else {})
