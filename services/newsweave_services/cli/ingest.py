"""The ingest command."""

import sys
from collections import Counter
from typing import TYPE_CHECKING, Annotated

import typer

from newsweave.client import Client
from newsweave.errors import BadInput
from newsweave_services.cli.context import client_of
from newsweave_services.cli.output import Json, print_json, remark, say
from newsweave_services.cli.progress import article_progress
from newsweave_services.runtime.lifecycle import Stage, check_servers, logging_as, stop_on_signals
from newsweave_services.runtime.retry import Stopped

if TYPE_CHECKING:
    from newsweave.files import Rejected
    from newsweave_services.launch.ingestion import Totals

app = typer.Typer()

_INTERRUPTED = 130
_WORTH_COMPACTING = 200
_ALIKE_ON_A_TERMINAL = 5


@app.command()
def ingest(
    context: typer.Context,
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE", help="Files, folders or archives of articles or mail; - for standard input."
        ),
    ],
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIELD=NAME",
            help="The column that holds text, title, id, url, source or published; empty to ignore it.",
        ),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The files' encoding, if it is guessed wrongly.")
    ] = None,
    day_first: Annotated[
        bool | None, typer.Option("--day-first/--month-first", help="How to read a date such as 03/04/2024.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Send files through the pipeline, wait for them, and mine. A new data set has no window."""
    from newsweave.extraction.ner.model import prepare
    from newsweave.files import read_articles
    from newsweave_services.launch.ingestion import Ingestion

    client = client_of(context)
    context.with_resource(logging_as("ingest", client.settings))
    reading = read_articles(files, _columns(column or []), encoding=encoding, day_first=day_first)
    check_servers(client)
    if not client.store.heartbeats.running(Stage.EXTRACTOR):
        prepare(client.settings)
    client.store.window.create(None)
    rejections = _Rejections()
    with stop_on_signals() as stop:
        try:
            with article_progress() as show:
                ingestion = Ingestion(client, stop, rejections.report, show)
                ingestion.run(reading)
            _finish(client, ingestion.totals)
        except Stopped:
            remark("Stopped. Nothing is lost: the same command carries on from here.")
            raise typer.Exit(_INTERRUPTED) from None
    rejections.summarise()
    if ingestion.corrected:
        remark(
            f"{ingestion.corrected:,} replaced an earlier article with the same id or address. "
            "If the ids are only row numbers, ingest with `--column id=`."
        )
    _report(client, ingestion.totals, as_json)


def _columns(given: list[str]) -> dict[str, str]:
    if wrong := [pair for pair in given if "=" not in pair]:
        raise BadInput(f'--column takes FIELD=NAME, such as text=body, not "{wrong[0]}".')
    return dict(pair.split("=", 1) for pair in given)


def _finish(client: Client, totals: "Totals") -> None:
    from newsweave_services.stages import notifier

    if (client.settings.webhooks or client.settings.kafka) and not notifier.drain(client.settings):
        remark("Some events are not delivered yet; the next `up` or `ingest` sends them.")
    if totals.applied >= _WORTH_COMPACTING:
        client.store.server.compact()


def _report(client: Client, totals: "Totals", as_json: bool) -> None:
    if as_json:
        print_json(totals)
    else:
        sizes = client.store.graph.sizes()
        say(
            f"Read {totals.read:,}: {totals.applied:,} applied, {totals.duplicate:,} duplicate, "
            f"{totals.rejected:,} rejected."
        )
        say(
            f"Articles {sizes.articles:,}, entities {sizes.entities:,}, edges {sizes.edges:,}, "
            f"communities {client.store.communities.count():,}. `newsweave communities` shows them."
        )
    if totals.rejected == totals.read > 0:
        raise typer.Exit(1)


class _Rejections:
    """Reports every one, except that a terminal is not flooded with the same reason."""

    def __init__(self) -> None:
        self._alike: Counter[str] = Counter()
        self._most = _ALIKE_ON_A_TERMINAL if sys.stderr.isatty() else sys.maxsize

    def report(self, rejected: "Rejected") -> None:
        self._alike[rejected.reason] += 1
        if self._alike[rejected.reason] <= self._most:
            remark(str(rejected))

    def summarise(self) -> None:
        for reason, count in self._alike.items():
            if count > self._most:
                remark(f"And {count - self._most:,} more (2>FILE lists them all): {reason}")
