"""The `newsweave` command in a process of its own."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from tests.support.waiting import eventually


class Running:
    """A command that runs until the `with` block ends. Whatever it started is then gone too."""

    def __init__(self, settings, *arguments):
        self._folder = tempfile.TemporaryDirectory()
        self._output = Path(self._folder.name) / "output"
        self._seen = set()
        with self._output.open("wb") as output:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "newsweave_services", *map(str, arguments)],
                env=os.environ | settings.environment(),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.descendants()
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(120)
        self.process.kill()
        for process in self.survivors():
            process.kill()
        self._folder.cleanup()

    @property
    def output(self):
        return self._output.read_text()

    def says(self, pattern, seconds=180):
        """Wait for output that matches."""

        def said():
            running = self.process.poll() is None
            match = re.search(pattern, self.output)
            assert match or running, self.output
            return match

        return eventually(said, seconds, what=pattern)

    def interrupt(self):
        """Ctrl-C, which a terminal sends to the whole process group. Returns the exit status."""
        self.descendants()
        os.killpg(self.process.pid, signal.SIGINT)
        return self.process.wait(180)

    def descendants(self):
        with suppress(psutil.NoSuchProcess):
            found = psutil.Process(self.process.pid).children(recursive=True)
            self._seen.update(found)
            return found
        return []

    def survivors(self):
        """Those that still run, of all the descendants that were ever seen."""
        alive = []
        for process in self._seen:
            with suppress(psutil.NoSuchProcess):
                if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                    alive.append(process)
        return alive
