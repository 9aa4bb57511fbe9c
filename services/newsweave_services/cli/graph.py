"""Commands that ask about entities and edges."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from newsweave.client.graph import Weight
from newsweave.client.network import Format
from newsweave.client.relations import BUDGET, Method
from newsweave.errors import BadInput, UnknownName
from newsweave_services.cli.context import client_of
from newsweave_services.cli.output import (
    Json,
    Limit,
    limit_for,
    print_json,
    print_table,
    remark,
    remark_if_cut,
    say,
)
from newsweave_services.cli.period import Since, Until, if_empty
from newsweave_services.cli.progress import article_progress

app = typer.Typer()

Name = Annotated[str, typer.Argument(help="An id, a name or an alias.", show_default=False)]
Type = Annotated[str | None, typer.Option("--type", help="Only this type: person, org, place or your own.")]

_DEGREE_ROWS = 16


@app.command()
def entities(
    context: typer.Context,
    text: Annotated[str, typer.Argument(help="The start of any words of a name; may be misspelt.")] = "",
    kind: Type = None,
    since: Since = None,
    until: Until = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Search the entities, most mentioned first."""
    client, limit = client_of(context), limit_for(limit, as_json)
    found = client.entities(text, limit=limit, type=kind, since=since, until=until)
    none = "No entity matches." if text or kind else "No entities yet; `ingest` or `up` brings in news."
    empty = if_empty(client, since, until, as_json, none)
    if as_json:
        return print_json(found)
    print_table(
        ["Name", "Type", "Articles", "Id", "Role"],
        ([each.name, each.type, each.articles, each.id, each.role] for each in found),
        empty=empty,
    )
    return remark_if_cut(len(found), limit, as_json)


@app.command()
def neighbors(
    context: typer.Context,
    name: Name,
    by: Annotated[Weight, typer.Option(help="The weight to sort by.")] = "count",
    since: Since = None,
    until: Until = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Show who shares sentences with an entity, with the live edge weights."""
    client, limit = client_of(context), limit_for(limit, as_json)
    found = client.neighbors(name, limit=limit, by=by, since=since, until=until)
    none = f"{name} shares no sentence with another entity; `related` also looks at whole articles."
    empty = if_empty(client, since, until, as_json, none)
    if as_json:
        return print_json(found)
    print_table(
        ["Name", "Type", "Count", "PMI", "MI", "NPMI"],
        ([each.name, each.type, each.count, each.pmi, each.mi, each.npmi] for each in found),
        empty=empty,
    )
    return remark_if_cut(len(found), limit, as_json)


@app.command()
def why(
    context: typer.Context,
    first: Name,
    second: Name,
    since: Since = None,
    until: Until = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Show the sentences behind an edge, newest first."""
    client, limit = client_of(context), limit_for(limit, as_json, 10)
    quotes = client.why(first, second, limit=limit, since=since, until=until)
    none = "No sentence names both; `related --all` shows what they have in common."
    empty = if_empty(client, since, until, as_json, none)
    if as_json:
        return print_json(quotes)
    for each in quotes:
        say(each.sentence)
        origin = each.published[:10], each.source, each.title, each.url, f"article {each.article}"
        say("    " + " · ".join(part for part in origin if part))
    if not quotes:
        say(empty)
    return remark_if_cut(len(quotes), limit, as_json)


@app.command()
def related(
    context: typer.Context,
    names: Annotated[list[str], typer.Argument(help="Ids, names or aliases to start from.")],
    every: Annotated[bool, typer.Option("--all", help="Only what is related to every name.")] = False,
    kind: Type = None,
    method: Annotated[Method, typer.Option(help="How activation spreads.")] = "default",
    budget: Annotated[int, typer.Option(min=1, help="The most articles to read for each name.")] = BUDGET,
    since: Since = None,
    until: Until = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Find what is related to some names, by spreading activation."""
    client, starts, unknown = client_of(context), [], []
    for name in names:
        try:
            starts.append(client.entity(name).id)
        except UnknownName as error:
            unknown.append(str(error))
    # With --all, leaving a name out would answer another question.
    if unknown and (every or not starts):
        raise BadInput(" ".join(unknown))
    for warning in unknown:
        remark(warning)
    limit = limit_for(limit, as_json, 15)
    found = client.related(
        starts, all=every, type=kind, limit=limit, method=method, budget=budget, since=since, until=until
    )
    empty = if_empty(client, since, until, as_json, "Nothing related was found.")
    if as_json:
        return print_json(found)
    print_table(
        ["Name", "Type", "Score", "Evidence"],
        ([each.name, each.type, each.score, each.evidence.sentence] for each in found),
        empty=empty,
    )
    return remark_if_cut(len(found), limit, as_json)


@app.command()
def stats(context: typer.Context, as_json: Json = False) -> None:
    """Describe the network: degrees, clustering, assortativity and path length."""
    with article_progress() as show:
        found = client_of(context).stats(progress=show)
    if as_json:
        return print_json(found)
    say(f"Connected entities {found.entities:,}, edges {found.edges:,}, components {found.components:,}")
    if not found.edges:
        return None
    for label, value in {
        "Share in the largest component": found.largest_component / found.entities,
        "Mean degree": found.mean_degree,
        "Clustering coefficient": found.clustering,
        "Degree assortativity": found.assortativity,
        "Mean path length (sampled)": found.path_length,
    }.items():
        say(f"{label:<32}{'undefined' if value is None else f'{value:.3f}':>9}")
    say()
    rows = []
    for low in (1 << power for power in range(_DEGREE_ROWS)):
        if band := [each for each in found.degrees if low <= each.degree < 2 * low]:
            label = f"{low}-{2 * low - 1}" if low > 1 else "1"
            rows.append([label, sum(each.entities for each in band), band[0].ccdf])
    return print_table(["Degree", "Entities", "Share with at least (CCDF)"], rows, empty="")


@app.command()
def export(
    context: typer.Context,
    form: Annotated[
        Format | None, typer.Option("--format", help="By default the file's ending, or csv.")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A file, instead of stdout.")] = None,
    since: Since = None,
    until: Until = None,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --format json.")] = False,
) -> None:
    """Write the graph with its current weights."""
    endings: dict[str, Format] = {".graphml": "graphml", ".gexf": "gexf", ".json": "json"}
    ending = endings.get(output.suffix.lower(), "csv") if output else "csv"
    client, form = client_of(context), form or ("json" if as_json else ending)
    if note := client.empty_period(since, until):
        remark(note)
    to_stdout = output is None or str(output) == "-"
    # On a terminal the lines themselves show progress, and a bar would be drawn over them.
    with nullcontext() if to_stdout and sys.stdout.isatty() else article_progress() as show:
        lines = (line.encode() for line in client.export(form, since=since, until=until, progress=show))
        if output is None or to_stdout:
            sys.stdout.buffer.writelines(lines)
            sys.stdout.buffer.flush()
            return
        try:
            with output.open("wb") as file:
                file.writelines(lines)
        except OSError as error:
            raise BadInput(f"{output} cannot be written: {error.strerror}.") from error
