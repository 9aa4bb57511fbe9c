"""Commands that run until they are stopped: up, demo and run."""

import shlex
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from newsweave.client import Client
from newsweave.settings import Settings
from newsweave_services.cli.context import settings_of
from newsweave_services.cli.output import remark, say
from newsweave_services.launch.ports import metrics_server, port_or_any, web_address, with_a_free_port
from newsweave_services.launch.stages import serve
from newsweave_services.runtime.lifecycle import Stage, check_servers, logging_as, stop_on_signals

app = typer.Typer()

Port = Annotated[int | None, typer.Option(help="The port of the web page and the HTTP API; 0 for any.")]

_DEMO_FOLDER = "newsweave-demo"


@app.command()
def up(
    context: typer.Context,
    feeds: Annotated[
        list[str] | None, typer.Argument(metavar="FEED or OPML", help="Addresses or OPML files to add.")
    ] = None,
    port: Port = None,
    starter: Annotated[bool, typer.Option("--starter", help="Add a ready list of news feeds.")] = False,
) -> None:
    """Subscribe to feeds and run every stage until Ctrl-C. A new data set keeps the last 30 days."""
    from newsweave.extraction.ner.model import prepare
    from newsweave.feeds.starter import STARTER_FEEDS
    from newsweave_services.cli.narration import Announcer
    from newsweave_services.launch.system import WINDOW_DAYS, only_system

    settings = settings_of(context, port=port)
    context.with_resource(logging_as("up", settings))
    with only_system(settings, "up") as system, Client(system.settings) as client:
        check_servers(client)
        if sources := [*(feeds or ()), *(STARTER_FEEDS if starter else ())]:
            for reason in client.feeds.add(sources).skipped:
                remark(reason)
        prepare(settings)
        client.store.window.create(WINDOW_DAYS)
        with stop_on_signals() as stop:
            system.run(client, stop, Announcer(client).when_ready)
    remark("Stopped. The next `newsweave up` carries on from here.")


@app.command()
def demo(
    context: typer.Context,
    port: Port = None,
    seconds: Annotated[float, typer.Option(min=0, help="How long the articles take to arrive.")] = 60,
) -> None:
    """Run everything on invented news, served as a feed on this machine, in a data folder of its own."""
    from newsweave.extraction.ner.model import prepare
    from newsweave_services import demo as fiction
    from newsweave_services.cli.narration import DemoNarrator
    from newsweave_services.launch.system import only_system

    settings = _demo_settings(settings_of(context, port=port), any_port=port is None)
    context.with_resource(logging_as("demo", settings))
    with only_system(settings, "demo") as system, Client(system.settings) as client:
        prepare(settings)
        client.store.server.wipe()
        client.store.window.create(None)
        command = f"newsweave --data-dir {shlex.quote(settings.data_dir)}"
        narrator = DemoNarrator(client, len(fiction.articles()), command)
        with fiction.serve(seconds=seconds) as feed, stop_on_signals() as stop:
            client.feeds.add(fiction.feeds_beside(feed))
            client.watch.add(*fiction.WATCHLIST)
            say("Starting on sample news. It is fiction: every person, body and event in it is invented.")
            system.run(client, stop, narrator.narrate)
    remark(f"Stopped. The demo's data stays until the next demo: try `{command} communities`.")


@app.command()
def run(
    context: typer.Context,
    stage: Annotated[Stage, typer.Argument(metavar="STAGE", help=f"One of {', '.join(Stage)}.")],
    port: Port = None,
    metrics_port: Annotated[int | None, typer.Option(help="The port of /metrics; 0 for any.")] = None,
) -> None:
    """Run one stage until it is stopped. Start as many of each as are needed, on any machines."""
    settings = settings_of(context, port=port, metrics_port=metrics_port)
    context.with_resource(logging_as(stage, settings))
    with Client(settings) as client, ExitStack() as stack:
        check_servers(client)
        if stage is Stage.API:
            settings = with_a_free_port(settings)
            port = settings.port
        else:
            port = stack.enter_context(metrics_server(stage, settings))
        if stage is Stage.EXTRACTOR:
            from newsweave.extraction.ner.model import prepare

            prepare(settings)
        client.bus.close()
        with stop_on_signals() as stop:
            remark(f"Running the {stage}; its metrics are at {web_address(settings, port)}/metrics.")
            serve(stage, settings, stop)


def _demo_settings(given: Settings, any_port: bool) -> Settings:
    """The user's model and address, but none of their servers, rules or webhooks."""
    kept = ("cache_dir", "model", "exact_ner", "extractors", "host", "port", "token", "log_level")
    settings = Settings(
        data_dir=str(Path(given.data_dir).expanduser().resolve() / _DEMO_FOLDER),
        poll_seconds=2,
        mining_seconds=3,
        **{name: getattr(given, name) for name in kept},
    )
    return msgspec.structs.replace(
        settings,
        port=port_or_any(settings, settings.port) if any_port else settings.port,
        log_level="warning" if settings.log_level == "info" else settings.log_level,
    )
