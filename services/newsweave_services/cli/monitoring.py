"""Commands for following the news: brief and articles."""

import shutil
import sys
from typing import Annotated, Literal

import typer

from newsweave.client.brief import ITEMS
from newsweave.client.brief.forms import as_markdown, as_text
from newsweave.display import printable
from newsweave_services.cli.context import client_of
from newsweave_services.cli.output import Json, Limit, limit_for, print_json, remark_if_cut, say
from newsweave_services.cli.period import Since, Until, if_empty

app = typer.Typer()

Watchlist = Annotated[
    str | None, typer.Option(metavar="LIST", help="Only news that names one of its members.")
]

_WIDEST = 120
_SCREENFUL = 15
_INDENT = " " * 12


@app.command()
def brief(
    context: typer.Context,
    since: Since = None,
    until: Until = None,
    watchlist: Watchlist = None,
    form: Annotated[
        Literal["text", "markdown", "json"], typer.Option("--format", help="Markdown has links.")
    ] = "text",
    limit: Annotated[int, typer.Option(min=1, max=100, help="The most items in each section.")] = ITEMS,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --format json.")] = False,
) -> None:
    """Show what moved in the last 24 hours, or in another period, on one screen."""
    found = client_of(context).brief(since=since, until=until, watchlist=watchlist, limit=limit)
    if as_json or form == "json":
        print_json(found)
    elif form == "markdown":
        sys.stdout.buffer.write(as_markdown(found).encode())
    else:
        print(as_text(found, max(40, min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST))), end="")


@app.command()
def articles(
    context: typer.Context,
    community: Annotated[str | None, typer.Option(metavar="ID", help="Only this community's.")] = None,
    entity: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only those that name it; twice for an edge.")
    ] = None,
    watchlist: Watchlist = None,
    source: Annotated[
        str | None, typer.Option(metavar="OUTLET", help="Only what this outlet carried.")
    ] = None,
    about: Annotated[str | None, typer.Option(metavar="WORDS", help="Only those on this subject.")] = None,
    since: Since = None,
    until: Until = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """List articles, newest first, with the other outlets that carried each."""
    client, limit = client_of(context), limit_for(limit, as_json, _SCREENFUL)
    found = client.articles(
        community=community,
        entity=entity,
        watchlist=watchlist,
        source=source,
        about=about,
        since=since,
        until=until,
        limit=limit,
    )
    empty = if_empty(client, since, until, as_json, "No article matches.")
    if as_json:
        return print_json(found)
    for each in found:
        headline = typer.style(printable(each.title or each.sentence or "(no headline)"), bold=True)
        typer.echo(f"{each.published[:10]}  {headline}")
        say(_INDENT + " · ".join(filter(None, [each.source, each.url or f"article {each.id}"])))
        if others := each.other_outlets():
            say(f"{_INDENT}also in {', '.join(others)}")
    if not found:
        say(empty)
    return remark_if_cut(len(found), limit, as_json)
