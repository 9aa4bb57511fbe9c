"""Commands: expand and watch."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from newsweave.client.expansion import ScoredEntity, UnknownSeed
from newsweave.client.watch import Watchlist
from newsweave.mining.expansion import METHODS
from newsweave_services.cli.context import client_of
from newsweave_services.cli.output import Json, Limit, limit_for, print_json, print_table, remark, say
from newsweave_services.cli.period import Since, Until, if_empty

app = typer.Typer()
watch = typer.Typer(no_args_is_help=True, help="Keep the community of some seeds current.")
app.add_typer(watch, name="watch")

List = Annotated[str, typer.Argument(metavar="LIST", help="The watchlist's name.")]
Names = Annotated[list[str] | None, typer.Argument(metavar="NAME", help="Seeds: ids, names or aliases.")]
SeedsFile = Annotated[Path | None, typer.Option(help="A file of seeds, one a line; - is standard input.")]
Types = Annotated[
    list[str] | None, typer.Option("--type", help="Only members of this type; may be repeated.")
]
Without = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="Not this one, and fewer like it; may be repeated."),
]
_METHOD = f"One of: {', '.join(METHODS)}."
_BETA = "Above 1 favours a complete list, below 1 a clean one."
_NO_MEMBERS = "The seeds lead to no further members."
_ROWS = 15


@app.command()
def expand(
    context: typer.Context,
    names: Names = None,
    seeds_file: SeedsFile = None,
    without: Without = None,
    types: Types = None,
    method: Annotated[str, typer.Option(help=_METHOD)] = "default",
    beta: Annotated[float, typer.Option(help=_BETA)] = 1.0,
    edges: Annotated[Path | None, typer.Option(help="Use this file of edges instead of the store.")] = None,
    random_seed: Annotated[int, typer.Option(min=0, help="For the published method's random splits.")] = 0,
    since: Since = None,
    until: Until = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Grow a few names into the community around them."""
    client = client_of(context)
    result = client.expand(
        _seeds(names, seeds_file),
        method=method,
        types=types or (),
        beta=beta,
        edges=edges,
        random_seed=random_seed,
        limit=limit if as_json else None,
        without=without or (),
        since=since,
        until=until,
    )
    for seed in result.unknown:
        remark(f"Skipped: {seed}")
    for outlier in result.outliers:
        remark(f"Set aside: {outlier.name} is hardly tied to the other seeds.")
    empty = "" if result.members else if_empty(client, since, until, as_json, _NO_MEMBERS)
    if as_json:
        print_json(result)
        return
    _print_scored("member", result.members, limit_for(limit, False), empty)
    if result.estimated_precision is not None:
        say(f"Estimated precision {result.estimated_precision:.2f}, recall {result.estimated_recall:.2f}.")


@watch.command()
def add(
    context: typer.Context,
    name: List,
    names: Names = None,
    seeds_file: SeedsFile = None,
    community: Annotated[str | None, typer.Option(metavar="ID", help="Start from this community.")] = None,
    without: Without = None,
    types: Types = None,
    method: Annotated[str | None, typer.Option(help=_METHOD)] = None,
    beta: Annotated[float | None, typer.Option(help=_BETA)] = None,
    as_json: Json = False,
) -> None:
    """Make a watchlist, add seeds to one, or change its options."""
    watchlist = client_of(context).watch.add(
        name,
        _seeds(names, seeds_file),
        community=community,
        method=method,
        types=types or None,
        beta=beta,
        without=without or (),
    )
    for seed in watchlist.waiting:
        remark(_waiting(seed))
    if as_json:
        print_json(watchlist)
    else:
        say(_headline(watchlist))
        remark(f"See them with: newsweave watch show {shlex.quote(name)}")


@watch.command()
def exclude(
    context: typer.Context,
    name: List,
    names: Annotated[list[str], typer.Argument(metavar="NAME", help="Ids, names or aliases.")],
    undo: Annotated[bool, typer.Option("--undo", help="Take the exclusions back.")] = False,
    as_json: Json = False,
) -> None:
    """Keep some names off a watchlist, and count that against those like them."""
    lists = client_of(context).watch
    before = lists.show(name, frontier=1).members
    watchlist = lists.readmit(name, names) if undo else lists.exclude(name, names)
    if as_json:
        print_json(watchlist)
        return
    say(_headline(watchlist))
    for label, these, those in (("Left", before, watchlist.members), ("Joined", watchlist.members, before)):
        ids = {member.id for member in those}
        if moved := [member.name for member in these if member.id not in ids]:
            more = f" and {len(moved) - _ROWS:,} more" if len(moved) > _ROWS else ""
            say(f"{label}: {', '.join(moved[:_ROWS])}{more}")


@watch.command()
def show(context: typer.Context, name: List, limit: Limit = None, as_json: Json = False) -> None:
    """Show a watchlist's members, and the frontier of those who may be next."""
    watchlist = client_of(context).watch.show(name, limit=limit if as_json else None)
    if as_json:
        print_json(watchlist)
        return
    say(_headline(watchlist))
    if watchlist.seeds:
        say(f"Seeds: {', '.join(seed.name for seed in watchlist.seeds)}")
    if watchlist.excluded:
        say(f"Excluded: {', '.join(each.name for each in watchlist.excluded)}")
    for seed in watchlist.waiting:
        say(_waiting(seed))
    say()
    found = [member for member in watchlist.members if not member.seed]
    _print_scored("member", found, limit or _ROWS, "No members beyond the seeds.")
    say()
    _print_scored(
        f"frontier ({watchlist.grower})", watchlist.frontier, limit or _ROWS, "The frontier is empty."
    )


@watch.command("list")
def list_watchlists(context: typer.Context, as_json: Json = False) -> None:
    """List the watchlists."""
    summaries = client_of(context).watch.list()
    if as_json:
        print_json(summaries)
        return
    print_table(
        ["watchlist", "method", "seeds", "waiting", "members", "frontier"],
        (
            [each.name, each.method, each.seeds, each.waiting, each.members, each.frontier]
            for each in summaries
        ),
        empty="No watchlists yet. Make one with: newsweave watch add LIST NAME...",
    )


@watch.command()
def remove(context: typer.Context, name: List, names: Names = None, as_json: Json = False) -> None:
    """Remove a watchlist or, if any are named, only those seeds."""
    client_of(context).watch.remove(name, names or ())
    if as_json:
        print_json({"removed": name, "seeds": names or []})
    else:
        say(f"Removed {', '.join(names)} from the seeds of {name}." if names else f"Removed {name}.")


def _seeds(names: list[str] | None, path: Path | None) -> list[str]:
    from newsweave.files.seeds import read_seeds

    return [*(names or ()), *(read_seeds(path) if path else ())]


def _waiting(seed: UnknownSeed) -> str:
    reason = "fits several entities" if seed.ambiguous else "is not in the news"
    hint = f" Did you mean {', '.join(seed.suggestions)}?" if seed.suggestions else ""
    return f"Waiting: {seed.name} {reason}.{hint}"


def _headline(watchlist: Watchlist) -> str:
    sizes = f"members {len(watchlist.members):,} (seeds {len(watchlist.seeds):,})"
    return (
        f"{watchlist.name}: {sizes}, waiting {len(watchlist.waiting):,}, frontier {len(watchlist.frontier):,}"
    )


def _print_scored(heading: str, entities: Sequence[ScoredEntity], most: int | None, empty: str) -> None:
    shown = entities[:most]
    rows = (
        [each.name, each.type, each.score, each.why or ", ".join(tie.name for tie in each.ties)]
        for each in shown
    )
    last = "why" if any(each.why for each in shown) else "tied to"
    print_table([heading, "type", "score", last], rows, empty=empty)
    if len(shown) < len(entities):
        remark(f"The first {len(shown)} of {len(entities):,} are shown; --limit shows more and --json all.")
