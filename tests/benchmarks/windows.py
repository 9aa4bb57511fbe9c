"""Data sets of any size for the scheduler's benchmarks, and the first release to compare with.

With BENCH_DIR set, the data sets and what each step measured are kept there, and a later run carries on.
BENCH_CORPORA names other corpora to copy.
"""

import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

import msgspec
import pytest

from tests.benchmarks.subject import SOURCE, Source
from tests.support import corpora, needs

FIRST_RELEASE = "2582c59"
CORPORA = os.environ.get("BENCH_CORPORA", "us-politics-2017 us-politics-2018").split()
WATCHLISTS = 10

_ROOT = Path(__file__).parents[2]


@contextmanager
def bench():
    with tempfile.TemporaryDirectory() as temporary:
        yield Bench(Path(os.environ.get("BENCH_DIR") or temporary))


class Bench:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)
        if not (folder / SOURCE).exists():
            circles = needs.data("keys/us-politics-2018.circles.jsonl").read_text("utf-8").splitlines()
            seeds = [json.loads(line)["members"][:4] for line in circles[:WATCHLISTS]]
            records = [record for name in CORPORA for record in corpora.records(name)]
            (folder / SOURCE).write_bytes(msgspec.msgpack.encode(Source(records, seeds)))

    def source(self):
        return msgspec.msgpack.decode((self.folder / SOURCE).read_bytes(), type=Source)

    def today(self, size):
        """Enough cycles that the work which is put off comes due among them."""
        return self._measured(f"today-{size}", size, 20, _ROOT)

    def first_release(self, size):
        code = self.folder / FIRST_RELEASE
        if not code.exists():
            git = needs.program("git", purpose="taking the first release from the history")
            archive = subprocess.run([git, "-C", _ROOT, "archive", FIRST_RELEASE], capture_output=True)
            if archive.returncode:
                pytest.skip(f"this checkout's history lacks commit {FIRST_RELEASE}")
            with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
                files.extractall(code, filter="data")
        return self._measured(f"released-{size}", size, 3, code)

    def _measured(self, name, size, cycles, code):
        self._step(name, "fill", size, 0, code)
        first, again = (
            self._step(name, "start", size, cycles, code),
            self._step(name, "restart", size, 0, code),
        )
        return first | {"cycle": statistics.mean(first["cycles"]), "restart": again["start"]}

    def _step(self, name, step, size, cycles, code):
        result = self.folder / f"{name}.{step}.json"
        if not result.exists():
            command = [sys.executable, "-m", "tests.benchmarks.subject", step, self.folder / name]
            paths = {"PYTHONPATH": os.pathsep.join([str(code / "common"), str(code / "services")])}
            output = subprocess.check_output(
                [*command, str(size), str(cycles)], cwd=_ROOT, env=os.environ | paths
            )
            result.write_bytes(output)
        return json.loads(result.read_bytes())
