"""Progress on stderr: a bar on a terminal, and elsewhere a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from newsweave_services.cli.output import remark

_LINE_SECONDS = 10


@contextmanager
def article_progress() -> Iterator[Callable[[int, int | None], None]]:
    """Yields a function that takes how many articles are done, and of how many if that is known."""
    if not sys.stderr.isatty():
        yield _Lines().show
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    pace = _Pace()
    columns = BarColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda done, total: bar.update(
            task, completed=done, total=total, description=pace.describe(done, total)
        )


class _Pace:
    def __init__(self) -> None:
        self._started = time.monotonic()

    def describe(self, done: int, total: int | None) -> str:
        rate = done / max(time.monotonic() - self._started, 0.001)
        if total is None:
            return f"{done:,} articles, {rate:,.1f} a second"
        if not done:
            return f"0 of {total:,} articles"
        left = timedelta(seconds=round(max(0, total - done) / rate))
        return f"{done:,} of {total:,} articles, {rate:,.1f} a second, {left} left"


class _Lines:
    def __init__(self) -> None:
        self._pace = _Pace()
        self._next = time.monotonic() + _LINE_SECONDS

    def show(self, done: int, total: int | None) -> None:
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + _LINE_SECONDS
            remark(self._pace.describe(done, total))
