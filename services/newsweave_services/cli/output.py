"""Results on stdout, as JSON or for reading; remarks on stderr. No text is ever read as markup."""

import sys
from collections.abc import Iterable, Sequence
from typing import Annotated, Any

import msgspec
import typer

from newsweave.display import printable

Json = Annotated[bool, typer.Option("--json", help="Print one JSON value.")]
Limit = Annotated[int | None, typer.Option(min=1, help="The most results to print.")]

_SCREENFUL = 25
_PIPED_WIDTH = 160


def limit_for(limit: int | None, as_json: bool, screenful: int = _SCREENFUL) -> int | None:
    """JSON is complete unless a limit is given; a table is one screen."""
    return limit or (None if as_json else screenful)


def print_json(value: Any) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(msgspec.json.format(msgspec.json.encode(value)) + b"\n")
    sys.stdout.buffer.flush()


def say(line: str = "") -> None:
    """A line of the result."""
    print(printable(line), flush=True)


def remark(line: str) -> None:
    """A warning or a hint, kept out of the result."""
    print(printable(line), file=sys.stderr, flush=True)


def remark_if_cut(shown: int, limit: int | None, as_json: bool) -> None:
    if not as_json and shown == limit:
        remark(f"The first {shown} are shown; --limit shows more and --json all.")


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]], *, empty: str) -> None:
    """Numbers are set right; `empty` is said when there are no rows."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    listed = list(rows)
    if not listed:
        say(empty)
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, sample in zip(columns, listed[0], strict=True):
        table.add_column(
            column, justify="right" if isinstance(sample, int | float) else "left", overflow="fold"
        )
    for row in listed:
        table.add_row(*(Text(_cell(value)) for value in row))
    console = Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), flush=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) < 100 else f"{value:,.0f}"
    if isinstance(value, int):
        return f"{value:,}"
    return "" if value is None else printable(str(value))
