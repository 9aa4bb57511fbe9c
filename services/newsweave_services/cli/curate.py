"""Commands that correct what the extractor got wrong."""

from pathlib import Path
from textwrap import shorten
from typing import Annotated

import typer

from newsweave.client import Client
from newsweave.corrections import Correction, Split
from newsweave.errors import BadInput
from newsweave_services.cli.context import client_of
from newsweave_services.cli.graph import Name
from newsweave_services.cli.output import Json, Limit, limit_for, print_json, print_table, remark_if_cut, say
from newsweave_services.cli.remining import mine_again

Suggested = Annotated[str, typer.Argument(metavar="ID", help="As `curate suggest` shows it.")]

_QUOTED = 200

app = typer.Typer()
curate = typer.Typer(no_args_is_help=True, help="Correct entities and articles, now and for future news.")
app.add_typer(curate, name="curate")


@curate.command()
def merge(
    context: typer.Context,
    keep: Annotated[str, typer.Argument(help="The entity that stays.")],
    others: Annotated[list[str], typer.Argument(help="Its other names.")],
    as_json: Json = False,
) -> None:
    """Count several names as one entity."""
    client = client_of(context)
    _conclude(client, client.curate.merge(keep, *others), as_json)


@curate.command()
def ignore(context: typer.Context, name: Name, as_json: Json = False) -> None:
    """Leave an entity out of the graph."""
    client = client_of(context)
    _conclude(client, client.curate.ignore(name), as_json)


@curate.command()
def retype(
    context: typer.Context,
    name: Name,
    kind: Annotated[str, typer.Argument(metavar="TYPE", help="person, org, place or a type of your own.")],
    as_json: Json = False,
) -> None:
    """Give an entity another type."""
    client = client_of(context)
    _conclude(client, client.curate.retype(name, kind), as_json)


@curate.command()
def split(context: typer.Context, name: Name, as_json: Json = False) -> None:
    """Make one entity of each group that `namesakes` shows."""
    client = client_of(context)
    _conclude(client, client.curate.split(name), as_json)


@curate.command()
def forget(
    context: typer.Context,
    article: Annotated[str, typer.Argument(help="Its id or its address, as `why` shows them.")],
    as_json: Json = False,
) -> None:
    """Stop counting an article."""
    client = client_of(context)
    _conclude(client, client.curate.forget(article), as_json)


@curate.command()
def separate(
    context: typer.Context,
    name: Name,
    alias: Annotated[str, typer.Argument(help="A name that is wrongly counted as the first.")],
    as_json: Json = False,
) -> None:
    """Undo one alias that was learned from the news."""
    client = client_of(context)
    _conclude(client, client.curate.separate(name, alias), as_json)


@curate.command()
def keep(context: typer.Context, name: Name, as_json: Json = False) -> None:
    """Count a name that was left out as no entity."""
    client = client_of(context)
    _conclude(client, client.curate.keep(name), as_json)


@curate.command()
def suggest(context: typer.Context, limit: Limit = None, as_json: Json = False) -> None:
    """Show likely merges, splits and junk, those that would change the most first."""
    limit = limit_for(limit, as_json, 10)
    found = client_of(context).curate.suggest(limit=limit)
    if as_json:
        return print_json(found)
    for each in found:
        say(f"{each} {each.reason.capitalize()}. Articles: {each.articles:,}. Id: {each.id}")
        for quote in each.evidence:
            say(f"    {shorten(quote.sentence, _QUOTED, placeholder=' ...')}")
    say("`curate accept ID` or `curate refuse ID` settles one." if found else "No name is in doubt.")
    return remark_if_cut(len(found), limit, as_json)


@curate.command()
def accept(context: typer.Context, suggestion: Suggested, as_json: Json = False) -> None:
    """Make a suggested correction."""
    client = client_of(context)
    _conclude(client, client.curate.accept(suggestion), as_json)


@curate.command()
def refuse(context: typer.Context, suggestion: Suggested, as_json: Json = False) -> None:
    """Refuse a suggested correction, for good."""
    client = client_of(context)
    _conclude(client, client.curate.refuse(suggestion), as_json)


@curate.command("list")
def list_(context: typer.Context, as_json: Json = False) -> None:
    """Show the corrections in force."""
    corrections = client_of(context).curate.list()
    if as_json:
        return print_json(corrections)
    rows = ([each.id, each.time, str(each)] for each in corrections)
    return print_table(["Number", "Made", "Correction"], rows, empty="No corrections.")


@curate.command()
def undo(
    context: typer.Context,
    number: Annotated[int | None, typer.Argument(help="As `curate list` shows it; else the latest.")] = None,
    as_json: Json = False,
) -> None:
    """Take a correction back."""
    client = client_of(context)
    undone = client.curate.undo(number)
    mine_again(client)
    if as_json:
        return print_json(undone)
    return say(f"Undone: {undone}.")


@curate.command()
def export(
    context: typer.Context,
    file: Annotated[Path | None, typer.Argument(help="A file, instead of stdout.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The same as FILE.")] = None,
    as_json: Annotated[bool, typer.Option("--json", hidden=True)] = False,
) -> None:
    """Write the corrections as JSON."""
    text, path = client_of(context).curate.export(), file or output
    if path is None:
        return typer.echo(text.encode(), nl=False)
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise BadInput(f"{path} cannot be written: {error.strerror}.") from error
    return None


@curate.command("import")
def import_(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A file from `curate export`.")],
    as_json: Json = False,
) -> None:
    """Add the corrections from a file, all or none."""
    from newsweave.text.encodings import decoded

    try:
        with file.open("rb") as stream:
            text = "".join(decoded(stream, stream.peek(4096), str(file)))
    except OSError as error:
        raise BadInput(f"{file} cannot be read: {error.strerror}.") from error
    client = client_of(context)
    if added := client.curate.import_(text):
        mine_again(client)
    if as_json:
        return print_json(added)
    for correction in added:
        say(f"Correction {correction.id}: {correction}.")
    return None if added else say("The file has no correction that is not in force already.")


def _conclude(client: Client, correction: Correction, as_json: bool) -> None:
    mine_again(client)
    if as_json:
        return print_json(correction)
    say(f"Correction {correction.id}: {correction}.")
    if isinstance(correction, Split):
        rows = ([each.name, len(each.articles), each.entity] for each in correction.namesakes)
        print_table(["Name", "Articles", "Id"], rows, empty="")
    return say(f"`newsweave curate undo {correction.id}` takes it back.")
