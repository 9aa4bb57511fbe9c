"""Commands: events."""

from contextlib import suppress
from typing import Annotated

import msgspec
import typer

from newsweave.store.events import KINDS, Event
from newsweave_services.cli.context import client_of
from newsweave_services.cli.output import Json, Limit, limit_for, print_json, remark, say

app = typer.Typer()

_KIND_WIDTH = max(map(len, KINDS))


@app.command()
def events(
    context: typer.Context,
    follow: Annotated[
        bool, typer.Option("--follow", "-f", help="Go on as events happen; with --json, one object a line.")
    ] = False,
    after: Annotated[
        str | None, typer.Option(metavar="ID", help="Start after the event with this id.")
    ] = None,
    kind: Annotated[list[str] | None, typer.Option(help=f"Only this kind: {', '.join(KINDS)}.")] = None,
    entity: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only those about this member.")
    ] = None,
    watchlist: Annotated[
        list[str] | None, typer.Option(metavar="LIST", help="Only this watchlist's.")
    ] = None,
    min_weight: Annotated[
        float, typer.Option(min=0, metavar="N", help="Only those that concern this many articles.")
    ] = 0,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Show how communities and watchlists have changed, oldest first."""
    client = client_of(context)
    kinds, entities, watchlists = kind or [], entity or [], watchlist or []
    limit = limit_for(limit, as_json or after is not None)
    present = after or client.store.events.last_id()
    past = client.events(
        after=after, limit=limit, kinds=kinds, entities=entities, watchlists=watchlists, min_weight=min_weight
    )
    if as_json and not follow:
        print_json(past)
        return
    if not as_json and not after and len(past) == limit:
        remark(f"The last {limit} are shown; --limit shows more and --json all.")
    if not past and not follow:
        say("No such events." if kinds or entities or watchlists or min_weight or after else "No events yet.")
    for event in past:
        _print(event, as_json)
    if follow:
        start = past[-1].id if past else present
        with suppress(KeyboardInterrupt):
            for event in client.follow_events(
                start, kinds=kinds, entities=entities, watchlists=watchlists, min_weight=min_weight
            ):
                _print(event, as_json)


def _print(event: Event, as_json: bool) -> None:
    if as_json:
        say(msgspec.json.encode(event).decode())
    else:
        say(f"{event.time}  {event.kind:<{_KIND_WIDTH}}  {event.summary()}")
