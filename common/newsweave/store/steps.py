"""Long work on the store goes in steps, between which the server answers others."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

# Articles to one atomic write, during which readers wait.
STEP = 100

Item = TypeVar("Item")
# Hears how many are done, of how many if that is known, and what they are: `progress(500, 1796, "articles")`.
Progress = Callable[[int, int | None, str], object]


def in_steps(items: Iterable[Item], size: int = STEP) -> Iterator[list[Item]]:
    remaining = iter(items)
    while step := list(islice(remaining, size)):
        yield step


def reported(
    items: Iterable[Item], total: int | None, unit: str, progress: Progress | None
) -> Iterator[Item]:
    """The items, with a word to `progress` after each step."""
    done = 0
    for step in in_steps(items):
        yield from step
        done += len(step)
        if progress:
            progress(done, None if total is None else max(done, total), unit)
