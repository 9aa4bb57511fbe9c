"""Commands: communities and facets."""

import shutil
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from newsweave.client import Client
from newsweave.communities import Change, Community, CommunityReport, Evidence
from newsweave.display import printable
from newsweave.entities import Entity
from newsweave.errors import BadInput
from newsweave_services.cli.context import client_of
from newsweave_services.cli.output import Json, Limit, limit_for, print_json, remark, remark_if_cut, say
from newsweave_services.cli.period import Since, Until, if_empty

app = typer.Typer()

Method = Annotated[str | None, typer.Option(help="Mine now, by default, published or cliques.")]
Tau = Annotated[
    int | None, typer.Option(min=1, help="The least count of an edge, for published and cliques.")
]

_SCREENFUL = 12
_WIDEST = 120
_INDENT = " " * 7
_NONE_YET = "There are no communities yet. `newsweave ingest FILE` and `newsweave up FEED` take news in."
_SHOWN_OF_A_BEAT = 5


@app.command()
def communities(
    context: typer.Context,
    id: Annotated[str | None, typer.Argument(help="One community to show in full, such as c12.")] = None,
    entity: Annotated[str | None, typer.Option(metavar="NAME", help="Only those with this member.")] = None,
    trending: Annotated[bool, typer.Option("--trending", help="Those with a rise in news.")] = False,
    beats: Annotated[bool, typer.Option("--beats", help="List the groups of related communities.")] = False,
    beat: Annotated[
        str | None, typer.Option(metavar="ID", help="Only those of this beat, such as b3.")
    ] = None,
    about: Annotated[str | None, typer.Option(metavar="WORDS", help="Only those on this subject.")] = None,
    since: Since = None,
    until: Until = None,
    edges: Annotated[Path | None, typer.Option(help="Mine this graph: `u v [weight]` a line.")] = None,
    method: Method = None,
    tau: Tau = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Show the current communities, those with the most current news first."""
    client = client_of(context)
    if id is not None:
        if entity or trending or edges or method or tau or beats or beat or about:
            raise BadInput(
                "An id names one published community, so it takes no option but a period and --json."
            )
        report = client.community(id, since=since, until=until)
        if note := client.empty_period(since, until):
            remark(note)
        if report.id != id.strip().lower():
            remark(f"{id} has passed into {report.id}.")
        (print_json if as_json else _print_report)(report)
        return
    limit = limit_for(limit, as_json, _SCREENFUL)
    if beats:
        if entity or trending or edges or method or tau or beat or about:
            raise BadInput("--beats lists the beats, so it takes no option but a period, --limit and --json.")
        _print_beats(client, since, until, limit, as_json)
        return
    found = client.communities(
        entity,
        trending=trending,
        limit=limit,
        method=method,
        tau=tau,
        edges=edges,
        beat=beat,
        about=about,
        since=since,
        until=until,
    )
    if trending:
        empty = "No community has more than its usual share of the latest news."
    elif about:
        empty = f'No community is about "{about}"; `articles --about` also finds single articles.'
    elif since or until:
        empty = "No community has an article."
    elif entity:
        empty = f"{entity} is in no community."
    elif edges or method or tau:
        empty = "No communities were found."
    else:
        empty = _NONE_YET
    _print_list(found, limit, as_json, if_empty(client, since, until, as_json, empty))


@app.command()
def facets(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="An entity's id, name or alias.")],
    since: Since = None,
    until: Until = None,
    method: Method = None,
    tau: Tau = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Show the separate circles of one entity, mined from its articles."""
    limit = limit_for(limit, as_json, _SCREENFUL)
    client, none = client_of(context), f"The articles about {name} show no circle yet."
    found = client.facets(name, limit=limit, method=method, tau=tau, since=since, until=until)
    _print_list(found, limit, as_json, if_empty(client, since, until, as_json, none))


def _print_list(found: Sequence[Community], limit: int | None, as_json: bool, empty: str) -> None:
    if as_json:
        print_json(found)
        return
    for community in found:
        _print_heading(community)
        _print_field("", _names(community.members, 2 * (_width() - len(_INDENT)) - 30))
        for evidence in community.evidence[:1]:
            _print_field("", f"> {evidence.sentence}", lines=2, dim=True)
        say()
    if not found:
        say(empty)
    remark_if_cut(len(found), limit, as_json)


def _print_beats(client: Client, since: Since, until: Until, limit: int | None, as_json: bool) -> None:
    found = client.beats(limit=limit, since=since, until=until)
    empty = if_empty(
        client, since, until, as_json, "No beat has an article." if since or until else _NONE_YET
    )
    if as_json:
        print_json(found)
        return
    for beat in found:
        count = len(beat.communities)
        _print_title(beat.id, beat.title, [f"{count} communit{'y' if count == 1 else 'ies'}"], beat.theme)
        for community in client.communities(beat=beat.id, limit=_SHOWN_OF_A_BEAT, since=since, until=until):
            told = f": {community.headline}" if community.headline else ""
            _print_field("", f"{community.id} {community.title}{told}", lines=1)
        if count > _SHOWN_OF_A_BEAT:
            _print_field("", f"and {count - _SHOWN_OF_A_BEAT} more: communities --beat {beat.id}", dim=True)
        say()
    if not found:
        say(empty)
    remark_if_cut(len(found), limit, as_json)


def _print_report(report: CommunityReport) -> None:
    _print_heading(report)
    for label, in_core in ("Core", True), ("Fringe", False):
        _print_field(label, _names([member for member in report.members if member.core is in_core]))
    shared = [(each.name, report.shared[each.id]) for each in report.members if each.id in report.shared]
    _print_field("Shared", "; ".join(f"{name} with {_few(others)}" for name, others in shared))
    for evidence in report.evidence:
        say()
        _print_field("", f"> {evidence.sentence}")
        _print_field("", _source(evidence), dim=True)
    say()
    for change in reversed(report.history):
        _print_field("", _summary(change))


def _print_heading(community: Community) -> None:
    sizes = [f"{len(community.members):,} members"]
    if community.articles:
        sizes.append(f"{community.articles:,} article{'s' * (community.articles > 1)}")
    if community.beat:
        sizes.append(f"beat {community.beat}")
    _print_title(community.id, community.title, sizes, community.theme)
    _print_field("", f'"{community.headline}"' if community.headline else "", lines=2)


def _print_title(id: str, title: str, facts: Sequence[str], theme: Sequence[str]) -> None:
    typer.echo(f"{id:<{len(_INDENT) - 1}} {typer.style(printable(title), bold=True)}  ({', '.join(facts)})")
    if theme:
        typer.secho(_INDENT + printable(", ".join(theme)), fg="cyan")


def _print_field(label: str, text: str, *, lines: int | None = None, dim: bool = False) -> None:
    wrapped = textwrap.wrap(
        printable(text),
        _width(),
        initial_indent=label.ljust(len(_INDENT)),
        subsequent_indent=_INDENT,
        max_lines=lines,
        placeholder=" ...",
        break_long_words=False,
        break_on_hyphens=False,
    )
    for line in wrapped:
        typer.secho(line, dim=dim or None)


def _names(entities: Sequence[Entity], room: int = sys.maxsize) -> str:
    """As many names as fit in so many characters, and the number of the rest."""
    shown: list[str] = []
    for entity in entities:
        room -= len(entity.name) + 2
        if shown and room < 0:
            return f"{', '.join(shown)} and {len(entities) - len(shown):,} more"
        shown.append(entity.name)
    return ", ".join(shown)


def _few(ids: Sequence[str], most: int = 4) -> str:
    return ", ".join(ids[:most]) + (f" and {len(ids) - most} more" if len(ids) > most else "")


def _source(evidence: Evidence) -> str:
    parts = evidence.title, evidence.source, evidence.published[:10], evidence.url or evidence.article
    return ", ".join(part for part in parts if part)


def _summary(change: Change) -> str:
    related = f" (see {', '.join(change.related)})" if change.related else ""
    sides = ("In", change.joined), ("Out", change.left)
    moves = "".join(f" {side}: {_names(moved, 60)}." for side, moved in sides if moved)
    return f"{change.time[:16].replace('T', ' ')} {change.kind}{related}, {change.size} members.{moves}"


def _width() -> int:
    return max(40, min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST))
