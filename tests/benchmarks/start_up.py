"""How long a query command takes from start to end, on all of Reuters."""

import statistics
import subprocess
import sys
import time

from tests.support import corpora
from tests.support.figures import Figure
from tests.support.loaded import client_with

RUNS = 7


def measure():
    with client_with(corpora.records("reuters21578")) as client:
        client.store.server.compact()
        name = client.entities(type="person", limit=1)[0].name
        command = [sys.executable, "-m", "newsweave_services", "--data-dir", client.settings.data_dir]
        command += ["neighbors", name]
        python = median_seconds([sys.executable, "-c", "import redis"])
        detail = f"importing redis alone takes {python:.2f} s"
        yield Figure(
            "`neighbors`, with the server running", median_seconds(command), "s", at_most=0.5, detail=detail
        )
        client.close()
        yield Figure("`neighbors`, starting and stopping the embedded server", median_seconds(command), "s")


def median_seconds(command):
    times = []
    for _ in range(RUNS):
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    return statistics.median(times)
