"""The options that narrow a command to a period."""

from typing import Annotated

import typer

from newsweave.client import Client
from newsweave_services.cli.output import remark

Since = Annotated[
    str | None,
    typer.Option(metavar="WHEN", help="Only news from this day on, as 2024-05-31, or of the last 24h or 7d."),
]
Until = Annotated[str | None, typer.Option(metavar="WHEN", help="Only news up to and including this day.")]


def if_empty(client: Client, since: str | None, until: str | None, as_json: bool, otherwise: str = "") -> str:
    """What to say in place of a result that is empty. JSON has no place for it, so there it is a remark."""
    if not (since or until):
        return otherwise
    note = client.empty_period(since, until)
    if note and as_json:
        remark(note)
    return note or f"In this period ({client.period(since, until)}): {otherwise}"
