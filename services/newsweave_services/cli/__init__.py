"""The `newsweave` command. Each module adds a family of commands and imports heavy libraries only on use."""

import io
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

import newsweave
from newsweave.display import printable
from newsweave.errors import NewsweaveError
from newsweave_services.cli import (
    communities,
    curate,
    dead_letters,
    events,
    extract,
    feeds,
    graph,
    ingest,
    monitoring,
    namesakes,
    operations,
    processes,
    watch,
)

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _panel, _families in {
    "Take news in": (processes, ingest, extract, feeds),
    "Ask": (monitoring, communities, graph, namesakes, watch, events),
    "Look after the data": (curate, operations, dead_letters),
}.items():
    for _family in _families:
        for _entry in (*_family.app.registered_commands, *_family.app.registered_groups):
            _entry.rich_help_panel = _panel
        app.add_typer(_family.app)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"newsweave {newsweave.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    data_dir: Annotated[Path | None, typer.Option(help="The embedded data folder.")] = None,
    redis_url: Annotated[str | None, typer.Option(help="An external Redis, as redis://host:6379/0.")] = None,
    kafka: Annotated[str | None, typer.Option(help="Kafka's bootstrap servers, as host:9092.")] = None,
    config: Annotated[Path | None, typer.Option(help="The settings file, if not ./newsweave.toml.")] = None,
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Watch news feeds and keep a live map of who belongs with whom."""
    context.obj = {"data_dir": data_dir, "redis_url": redis_url, "kafka": kafka, "config": config}


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks must not end the command.
        sys.stdout.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="newsweave")
    except NewsweaveError as error:
        print(printable(str(error)), file=sys.stderr)
        sys.exit(1)
    except BrokenPipeError:
        # The reader (`head`, say) has gone; without this Python complains as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
