import json
import sys

import pytest

from tests.commands import run
from tests.sheets import table, write, zip_bytes

MEGABYTE = 2**20
REPEATED = (
    '<a xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:x="urn:oasis:names:tc:opendocument:xmlns:text:1.0">'
    '<t:table><t:table-row t:number-rows-repeated="1000000"><t:table-cell t:number-columns-repeated="16000">'
    "<x:p>x</x:p></t:table-cell></t:table-row></t:table></a>"
)


def cap_memory_and_time():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (1024 * MEGABYTE,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set with setrlimit")
def test_each_file_past_a_limit_is_refused_alone():
    nested = table()
    for name in ("a.csv", "b.zip", "c.zip", "d.zip"):
        nested = zip_bytes({name: nested})
    files = {
        "large.csv": (bytes(51 * MEGABYTE), "limit of 50 MB"),
        "entry.zip": (zip_bytes({"a.csv": bytes(51 * MEGABYTE)}), "limit of 50 MB"),
        "unpacks.xlsx": (
            zip_bytes({"xl/workbook.xml": bytes(201 * MEGABYTE)}),
            "unpacks to more than the limit of 200 MB",
        ),
        "inner.zip": (zip_bytes({"a.zip": zip_bytes({f"{n}.csv": bytes(45 * MEGABYTE) for n in range(5)})}), "200 MB"),
        "nested.zip": (nested, "nested more than 3"),
        "cells.csv": (b"1,2,3,4,5,6,7,8\n" * 1_500_000, "5,000,000 cells"),
        "repeats.ods": (zip_bytes({"mimetype": "spreadsheet", "content.xml": REPEATED}), "5,000,000 cells"),
    }
    for name, (content, _) in files.items():
        write(f"in/{name}", content)
    write("in/good.csv", table())
    results = json.loads(run("grade", "report07", "in", "--json", expect=1, preexec_fn=cap_memory_and_time).stdout)
    assert [student["score"] for student in results["students"]] == [20]
    reasons = {each["source"].split("/")[0]: each["reason"] for each in results["rejected"]}
    assert {name: words in reasons[name] for name, (_, words) in files.items()} == dict.fromkeys(files, True)
