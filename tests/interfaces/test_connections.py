import subprocess
import sys

import pytest

resource = pytest.importorskip("resource", reason="Windows has no limit on open files")
ASK = """
import resource
from grader.interfaces.web.server import connection_limit
resource.setrlimit(resource.RLIMIT_NOFILE, (256, {most}))
print(connection_limit(), resource.getrlimit(resource.RLIMIT_NOFILE)[0])
"""


@pytest.mark.parametrize(("most", "least_connections"), [(256, 40), (1024, 400)])
def test_connections_fit_the_open_files_that_macos_allows(most, least_connections):
    connections, files = map(int, subprocess.check_output([sys.executable, "-c", ASK.format(most=most)]).split())
    assert least_connections <= connections < files / 2
