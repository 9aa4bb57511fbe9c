"""Commands for the messages that a stage could not handle."""

from typing import Annotated

import typer

from newsweave_services.cli.context import client_of
from newsweave_services.cli.output import Json, Limit, limit_for, print_json, print_table, remark_if_cut, say

app = typer.Typer()
letters = typer.Typer(help="See, retry or delete the messages that a stage could not handle.")
app.add_typer(letters, name="dead-letters")

Ids = Annotated[list[str] | None, typer.Argument(metavar="ID", help="Ids of letters or of articles.")]


@letters.callback(invoke_without_command=True)
def _list_by_default(context: typer.Context, as_json: Json = False) -> None:
    if context.invoked_subcommand is None:
        list_letters(context, as_json=as_json)


@letters.command("list")
def list_letters(context: typer.Context, limit: Limit = None, as_json: Json = False) -> None:
    """List the dead letters with their reasons, oldest first. --json includes each whole message."""
    limit = limit_for(limit, as_json)
    found = client_of(context).dead_letters.list(limit=limit)
    if as_json:
        print_json(found)
        return
    print_table(
        ("id", "time", "stage", "article", "reason"),
        ((letter.id, letter.time, letter.stage, letter.article, letter.reason) for letter in found),
        empty="There are no dead letters.",
    )
    remark_if_cut(len(found), limit, as_json)


@letters.command()
def retry(context: typer.Context, ids: Ids = None, as_json: Json = False) -> None:
    """Send dead letters through the pipeline again: those named, or else all."""
    count = client_of(context).dead_letters.retry(ids or None)
    if as_json:
        print_json({"retried": count})
    else:
        say(f"Sent {count:,} back. The running stages, or the next `up` or `ingest`, will take them.")


@letters.command()
def purge(
    context: typer.Context,
    ids: Ids = None,
    as_json: Json = False,
) -> None:
    """Delete dead letters for good: those named, or else all."""
    count = client_of(context).dead_letters.purge(ids or None)
    if as_json:
        print_json({"purged": count})
    else:
        say(f"Deleted {count:,}.")
