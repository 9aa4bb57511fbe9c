"""Commands: extract."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from newsweave.records import Article
from newsweave_services.cli.context import settings_of
from newsweave_services.cli.output import Json, Limit, print_json, print_table, remark, say

if TYPE_CHECKING:
    from newsweave.extraction.findings import Findings
    from newsweave.files import Rejected

app = typer.Typer()

_BATCH_SIZE = 16


@app.command()
def extract(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(help="Anything that ingest reads; - is standard input.")],
    model: Annotated[str | None, typer.Option(help="A spaCy pipeline, by name or folder.")] = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Show the names that the extractor finds in articles. Stores nothing."""
    from newsweave.files import read_articles
    from newsweave_services.runtime.cpus import cpu_count

    settings = settings_of(context, model=model)
    articles = islice(_readable(read_articles(files)), limit)

    # spaCy takes a second to import, which a mistyped file name should not have to wait for.
    from newsweave.extraction.extractor import Extractor
    from newsweave.extraction.findings import findings

    extractor = Extractor(settings, threads=cpu_count())
    results = []
    while batch := list(islice(articles, _BATCH_SIZE)):
        for found in map(findings, batch, extractor.tag(batch)):
            if as_json:
                results.append(found)
            else:
                _show(found)
    if as_json:
        print_json(results)


def _readable(items: Iterable["Article | Rejected"]) -> Iterator[Article]:
    """Report what cannot be read and go on. It is a failure only if nothing else is there."""
    read = rejected = False
    for item in items:
        if isinstance(item, Article):
            read = True
            yield item
        else:
            rejected = True
            remark(str(item))
    if rejected and not read:
        raise typer.Exit(1)


def _show(found: "Findings") -> None:
    say(f"{found.id}  {found.title}".rstrip())
    wordings: dict[tuple[str, str], list[str]] = {}
    for mention in (*found.mentions, *found.headline):
        if mention.entity:
            role = "" if mention.role == "subject" else mention.role or ""
            wordings.setdefault((mention.entity, role), []).append(" ".join(mention.text.split()))
    rows = [
        (entity, len(texts), ", ".join(dict.fromkeys(texts)), role)
        for (entity, role), texts in wordings.items()
    ]
    print_table(("Entity", "Mentions", "Written as", "Role"), rows, empty="No names.")
    say()
