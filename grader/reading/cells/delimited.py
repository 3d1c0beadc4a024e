"""Reads CSV and TSV."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from grader.common.language import Unreadable
from grader.common.storage.encodings import decode
from grader.common.storage.limits import FILE_BYTES
from grader.reading.cells.grid import Sheet, Workbook, check_count, rows_of

_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;]*(?=[\r\n])', re.IGNORECASE)
csv.field_size_limit(FILE_BYTES)
_COMMA_BETWEEN_DIGITS = re.compile(r"(?<=\d),(?=\d)")
_MARKUP_OR_LINK = re.compile(
    r'\s*(?:<(?:!doctype|html|\?xml|table|meta|head|body|p\b|div)|\[InternetShortcut\]|\{"url")', re.I
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a]")


def delimiter_of(text: str) -> str:
    if declared := _DECLARED.match(text):
        return declared[1]

    def fit(delimiter: str) -> tuple[float, int]:
        # A comma between digits may be a decimal mark, so it is no evidence.
        sample = _COMMA_BETWEEN_DIGITS.sub("", text[:20_000])
        rows = islice(csv.reader(io.StringIO(sample, newline=None), delimiter=delimiter, skipinitialspace=True), 60)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return sum(widths.values()) + max(widths.values(), default=0) / 2, max(widths, default=0)

    present = [delimiter for delimiter in "\t;," if delimiter in text[:20_000]]
    return max(present, key=fit) if len(present) > 1 else "".join(present) or ","


def read_delimited(data: bytes) -> Workbook:
    decoded = decode(data)
    text = decoded.text
    if len(_CONTROL_CHARACTER.findall(text[:2000])) > len(text[:2000]) / 20:
        raise Unreadable("file.unknown_format")
    if _MARKUP_OR_LINK.match(text):
        raise Unreadable("file.markup")
    delimiter = delimiter_of(text)
    check_count((text.count(delimiter) + text.count("\n")) // 2)
    # Spaces after a closing quote do no harm, unlike the other faults that `strict` finds.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|[\r\n]|$)', '"', text) if '" ' in text else text
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        rows = rows_of(reader)
    except csv.Error:
        raise Unreadable("file.quotes", line=reader.line_num) from None
    return Workbook([Sheet("", rows)], delimiter, "" if decoded.certain else decoded.encoding)
