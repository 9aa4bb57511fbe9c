"""Runs stages as child processes, restarts those that die, and lets them drain at the end."""

import logging
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Mapping
from contextlib import suppress

import msgspec

from newsweave.errors import NewsweaveError
from newsweave.settings import PREFIX, Settings
from newsweave_services.runtime.cpus import cpu_count
from newsweave_services.runtime.lifecycle import Stage

log = logging.getLogger(__name__)

_DRAIN_SECONDS = 60
_STEADY_SECONDS = 60
_FIRST_PAUSE_SECONDS = 0.25
_LONGEST_PAUSE_SECONDS = 10.0
# The stages are the parallelism. A pool of spinning threads in each would only compete with them.
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class _Child:
    def __init__(self, stage: Stage, environment: Mapping[str, str]) -> None:
        self.stage = stage
        self._environment = environment
        self._pause = _FIRST_PAUSE_SECONDS
        self._restart_at: float | None = None
        self._start()

    def tend(self) -> bool:
        """Restart it when that is due. True if it has just been found dead."""
        now = time.monotonic()
        if self._restart_at is not None:
            if now >= self._restart_at:
                self._restart_at = None
                self._start()
            return False
        if (code := self._process.poll()) is None:
            return False
        if sentence := self._last_words():
            raise NewsweaveError(sentence)
        if now - self._started > _STEADY_SECONDS:
            self._pause = _FIRST_PAUSE_SECONDS
        how = f"was killed ({signal.strsignal(-code)})" if code < 0 else f"ended with status {code}"
        log.warning("The %s %s; starting it again.", self.stage, how)
        self._restart_at = now + self._pause
        self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)
        return True

    def ask_to_stop(self) -> None:
        self._lifeline.close()

    def wait(self, deadline: float) -> None:
        try:
            self._process.wait(max(0.0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            log.warning("The %s did not stop in time. What it had in hand will be done again.", self.stage)

    def kill(self) -> None:
        self._lifeline.close()
        if self._process.returncode is None:
            os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()

    def _start(self) -> None:
        self._lifeline, theirs = socket.socketpair()
        with theirs:
            # In a session of its own Ctrl-C does not reach it, and the supervisor decides the order.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "newsweave_services.launch.child", self.stage],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                env=self._environment,
                start_new_session=True,
            )
        self._started = time.monotonic()

    def _last_words(self) -> str:
        with self._lifeline, suppress(OSError):
            return self._lifeline.recv(65536, socket.MSG_DONTWAIT).decode(errors="replace")
        return ""


class Supervisor:
    """Unless `settings.extractors` says how many, there is one for each core, up to `most_extractors`.

    Each holds a copy of the model. Where there are more cores, each uses several.
    """

    def __init__(self, settings: Settings, most_extractors: int, **environment: str) -> None:
        self.extractors = settings.extractors or _fewest_idle_cores(cpu_count(), most_extractors)
        self.deaths = 0
        self._children: list[_Child] = []
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(PREFIX)}
        shared = msgspec.structs.replace(settings, extractors=self.extractors).environment()
        self._environment = _ONE_THREAD | inherited | shared | {PREFIX + "CONFIG": os.devnull} | environment

    @property
    def started(self) -> bool:
        return bool(self._children)

    def start(self, stage: Stage) -> None:
        """Does nothing if the stage is already among the children."""
        if all(child.stage != stage for child in self._children):
            for _ in range(self.extractors if stage is Stage.EXTRACTOR else 1):
                self._children.append(_Child(stage, self._environment))

    def tend(self) -> None:
        """Call this often. Raises the error of a stage that cannot run as it is set up."""
        self.deaths += sum(child.tend() for child in self._children)

    def dismiss(self) -> None:
        """Tell every stage to stop, without waiting for it as `close` does."""
        for child in self._children:
            child.ask_to_stop()

    def close(self) -> None:
        """Let each stage finish what it has in hand, upstream first. Ctrl-C cuts that short."""
        try:
            for stages in ({Stage.CRAWLER, Stage.EXTRACTOR, Stage.SCHEDULER, Stage.API}, {Stage.UPDATER}):
                children = [child for child in self._children if child.stage in stages]
                for child in children:
                    child.ask_to_stop()
                deadline = time.monotonic() + _DRAIN_SECONDS
                for child in children:
                    child.wait(deadline)
        finally:
            while self._children:
                self._children.pop().kill()


def _fewest_idle_cores(available: int, most: int) -> int:
    return max(range(1, min(available, most) + 1), key=lambda count: (available // count * count, count))
