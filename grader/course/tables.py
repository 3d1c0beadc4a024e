"""Opens a table that the instructor supplies. Unlike a student's file, one that cannot be read stops the run."""

from pathlib import Path

from grader.common.errors import GraderError
from grader.common.language import Unreadable
from grader.reading.cells.grid import Workbook
from grader.reading.cells.workbooks import read_workbook


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise GraderError(f"{path} cannot be opened ({error.strerror}). Check the path.") from None


def open_table(path: Path) -> Workbook:
    try:
        return read_workbook(read_bytes(path))
    except Unreadable as refusal:
        cause = str(refusal).partition(". ")[0]
        raise GraderError(f"{path} cannot be read. {cause}. Save it again as xlsx or as CSV UTF-8.") from None
