"""A deadline rush on loopback: python -m benchmarks.rush

Fifty students upload a filled workbook six times each, all at once, to the real server.
"""

import contextlib
import json
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.request import Request, urlopen

from tests.interfaces.serving import links, serving
from tests.sheets import RIGHT, VARY, filled, rubric, write, xlsx_bytes

CLIENTS, CHECKS_EACH = 50, 6
BOUNDARY = "rush-boundary"


def upload_for(link):
    with urlopen(link + "sheet", timeout=60) as response:
        sheet = xlsx_bytes(filled(response.read(), RIGHT))
    head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="sheet"; filename="a.xlsx"\r\n\r\n'
    body = head.encode() + sheet + f"\r\n--{BOUNDARY}--\r\n".encode()
    return Request(link, body, {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"})


def student(request):
    """The seconds that each check took, or None where it failed."""
    for _ in range(CHECKS_EACH):
        start = time.perf_counter()
        try:
            with urlopen(request, timeout=60) as response:
                yield time.perf_counter() - start if response.read().count(b"data-verdict") == len(RIGHT) else None
        except OSError:
            yield None


def attempts_left(link):
    with urlopen(link + "?format=json", timeout=60) as response:
        return json.load(response)["attempts_left"]


def main():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        roster = write("roster.csv", "\n".join(["student", *(f"{number:04}" for number in range(CLIENTS))]))
        with (
            serving(rubric("seed = 7", VARY, "[check]\nattempts = 10"), "--roster", roster),
            ThreadPoolExecutor(CLIENTS) as pool,
        ):
            requests = [upload_for(link) for link in links().values()]
            start = time.perf_counter()
            outcomes = [each for own in pool.map(lambda request: list(student(request)), requests) for each in own]
            elapsed = time.perf_counter() - start
            miscounted = sum(attempts_left(link) != 10 - CHECKS_EACH for link in links().values())
    seconds = sorted(each for each in outcomes if each is not None)
    print(
        f"{len(outcomes)} checks in {elapsed:.1f} s; {len(outcomes) - len(seconds)} errors; {miscounted} wrong counts"
    )
    print(
        f"median {statistics.median(seconds):.2f} s, 95th percentile {seconds[len(seconds) * 95 // 100]:.2f} s, "
        f"slowest {seconds[-1]:.2f} s"
    )
    sys.exit(len(seconds) < len(outcomes) or bool(miscounted))


if __name__ == "__main__":
    main()
