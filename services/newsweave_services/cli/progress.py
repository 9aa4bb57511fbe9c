"""Progress on stderr: a bar on a terminal, and elsewhere a line now and then."""

import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Protocol

from newsweave_services.cli.output import remark

_LINE_SECONDS = 10
_RATE_SECONDS = 30


class Show(Protocol):
    def __call__(self, done: int, total: int | None, unit: str = "articles", /) -> None: ...


@contextmanager
def article_progress() -> Iterator[Show]:
    """Yields a function that takes how many are done, of how many if that is known, and what they are."""
    if not sys.stderr.isatty():
        yield _Lines().show
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    pace = _Pace()
    columns = BarColumn(), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    with Progress(
        *columns, console=console, transient=True, refresh_per_second=4, redirect_stdout=False
    ) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda done, total, unit="articles": bar.update(
            task, completed=done, total=total, description=pace.describe(done, total, unit)
        )


class _Pace:
    """The rate over the last half minute, so that loading the model does not weigh on the estimate."""

    def __init__(self) -> None:
        self._samples: deque[tuple[float, int]] = deque()
        self._unit = ""

    def describe(self, done: int, total: int | None, unit: str) -> str:
        now = time.monotonic()
        samples = self._samples
        if samples and (unit != self._unit or done < samples[-1][1]):
            samples.clear()
        self._unit = unit
        samples.append((now, done))
        while len(samples) > 1 and (samples[0][0] < now - _RATE_SECONDS or samples[0][1] == samples[1][1]):
            samples.popleft()
        then, done_then = samples[0]
        count = f"{done:,} {unit}" if total is None else f"{done:,} of {total:,} {unit}"
        if done == done_then:
            return count
        rate = (done - done_then) / max(now - then, 0.001)
        left = "" if total is None else f", {timedelta(seconds=round(max(0, total - done) / rate))} left"
        return f"{count}, {rate:,.1f} a second{left}"


class _Lines:
    def __init__(self) -> None:
        self._pace = _Pace()
        self._next = time.monotonic() + _LINE_SECONDS

    def show(self, done: int, total: int | None, unit: str = "articles") -> None:
        line = self._pace.describe(done, total, unit)
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + _LINE_SECONDS
            remark(line)
