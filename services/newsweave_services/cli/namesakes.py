"""Commands: namesakes."""

from typing import Annotated

import typer

from newsweave.client import Client
from newsweave.client.namesakes import NamesakeGroup
from newsweave.identity.namesakes import METHODS
from newsweave_services.cli.context import client_of
from newsweave_services.cli.output import Json, Limit, limit_for, print_json, print_table, remark, say

app = typer.Typer()

_SCREENFUL = 8
_SENTENCE_WIDTH = 200


@app.command()
def namesakes(
    context: typer.Context,
    name: Annotated[
        str | None, typer.Argument(help="Without one, the names that look like several people are listed.")
    ] = None,
    method: Annotated[str, typer.Option(help=f"One of {', '.join(METHODS)}.")] = "default",
    variants: Annotated[
        bool, typer.Option(help="Include the name with initials, a nickname or Jr, and in credits.")
    ] = True,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Group the articles that mention a name by the person meant."""
    client = client_of(context)
    if name is None:
        _list_flagged(client, limit, as_json)
        return
    groups = client.namesakes(name, method=method, variants=variants)
    shown = groups[: limit_for(limit, as_json, _SCREENFUL)]
    if as_json:
        print_json(shown)
        return
    for number, group in enumerate(shown, 1):
        _print_group(number, group)
    if len(shown) < len(groups):
        remark(
            f"The largest {len(shown)} of {len(groups)} groups are shown; --limit shows more and --json all."
        )
    if len(groups) > 1:
        remark(f"To count them as different people: newsweave curate split {client.entity(name).id}")


def _print_group(number: int, group: NamesakeGroup) -> None:
    from textwrap import shorten

    count = len(group.articles)
    say(f"{number}. {' / '.join(each.name for each in group.names)}: {count:,} article{'s' * (count != 1)}")
    if group.associates:
        say(f"   with   {', '.join(each.name for each in group.associates)}")
    if group.terms:
        say(f"   about  {', '.join(group.terms)}")
    say(f"   as in  {shorten(group.sentence, _SENTENCE_WIDTH, placeholder='...')}")
    say()


def _list_flagged(client: Client, limit: int | None, as_json: bool) -> None:
    flagged = client.flagged_namesakes()[:limit]
    if as_json:
        print_json(flagged)
        return
    print_table(
        ["Name", "People", "Articles about each", "Id"],
        [(each.name, len(each.groups), ", ".join(map(str, each.groups)), each.id) for each in flagged],
        empty="No name looks like several people.",
    )
