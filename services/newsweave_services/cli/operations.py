"""Commands that look after a data set."""

import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from newsweave.client.operations import Status
from newsweave.errors import BadInput, Unavailable
from newsweave_services.cli.context import client_of
from newsweave_services.cli.output import Json, print_json, remark, say
from newsweave_services.cli.progress import article_progress
from newsweave_services.cli.remining import mine_again

app = typer.Typer()

_DAYS_PER_UNIT = {"": 1, "d": 1, "h": 1 / 24, "w": 7}
_LENGTH = re.compile(r"(\d+(?:\.\d+)?) *(?:(d)(?:ays?)?|(h)(?:ours?)?|(w)(?:eeks?)?)?")
_PROBLEMS_SHOWN = 20


@app.command()
def status(context: typer.Context, as_json: Json = False) -> None:
    """Show health, lag and sizes."""
    client = client_of(context)
    found = client.status()
    if as_json:
        print_json(found)
    else:
        for label, value in _status_lines(found).items():
            say(f"{label:<13}{value}")
        if not found.stages and not client.settings.redis_url:
            say(f"{'':<13}while `newsweave up` runs; at any time, `newsweave redis-cli`")
    for problem in found.problems:
        remark(problem)
    if not found.lag:
        raise typer.Exit(1)


@app.command("redis-cli", context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def redis_cli(context: typer.Context) -> None:
    """Run redis-cli on the store with any further arguments, starting the embedded server for it."""
    program = shutil.which("redis-cli") or shutil.which("valkey-cli")
    if program is None:
        raise Unavailable("Neither redis-cli nor valkey-cli is installed; Debian's package is redis-tools.")
    address = shlex.split(client_of(context).store.connection.cli_command())[1:]
    raise typer.Exit(subprocess.call([program, *address, *context.args]))


@app.command()
def window(
    context: typer.Context,
    length: Annotated[
        str | None, typer.Argument(help="Days, as 30 or 30d; also 12h, 2w, or none for no limit.")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before articles are dropped.")] = False,
    as_json: Json = False,
) -> None:
    """Show or change how long articles are kept."""
    client = client_of(context)
    if length is None:
        found = client.window()
        fate = "will be retracted by the scheduler"
    else:
        preview = client.preview_window(_days(length))
        if preview.outside and not yes:
            _confirm(
                f"{preview.outside:,} of {preview.articles + preview.outside:,} articles would go for good."
            )
        found, fate = client.set_window(preview.days), "were retracted"
        if found.outside:
            mine_again(client)
    if as_json:
        return print_json(found)
    outside = f" {found.outside:,} older ones {fate}." if found.outside else ""
    return say(f"The window is {_window(found.days)}, and holds {found.articles:,} articles.{outside}")


@app.command()
def verify(
    context: typer.Context,
    repair: Annotated[bool, typer.Option("--repair", help="Rewrite what differs.")] = False,
    as_json: Json = False,
) -> None:
    """Check that the graph equals a recount of the stored articles."""
    with article_progress() as show:
        found = client_of(context).verify(repair=repair, progress=show)
    if as_json:
        print_json(found)
    else:
        for problem in found.problems[:_PROBLEMS_SHOWN]:
            say(problem)
        if found.ok:
            repaired = f"Differences repaired: {len(found.problems):,}. " if found.repaired else ""
            say(f"{repaired}The graph equals a recount of its {found.articles:,} articles.")
        else:
            advice = "The repair failed." if repair else "`newsweave verify --repair` rewrites them."
            say(f"Differences from a recount: {len(found.problems):,}. {advice}")
    if not found.ok:
        raise typer.Exit(1)


@app.command()
def backup(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="Where to write it, such as news.backup.gz.")],
    as_json: Json = False,
) -> None:
    """Save articles, rules, watchlists, feeds and communities to one file."""
    with article_progress() as show:
        made = client_of(context).backup(file, progress=show)
    return print_json(made) if as_json else say(f"Saved {made.articles:,} articles to {made.file}.")


@app.command()
def restore(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A file from `backup`.")],
    replace: Annotated[
        bool, typer.Option("--replace", "--yes", help="Discard what the data set holds now.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Load a backup, into the embedded store or an external Redis."""
    with article_progress() as show:
        loaded = client_of(context).restore(file, replace=replace, progress=show)
    return (
        print_json(loaded) if as_json else say(f"Restored {loaded.articles:,} articles from {loaded.file}.")
    )


def _status_lines(found: Status) -> dict[str, str]:
    running = Counter(each.stage for each in found.stages)
    stages = [stage if count == 1 else f"{stage} ({count})" for stage, count in running.items()]
    lag = [f"{messages:,} for the {stage}" for stage, messages in found.lag.items()]
    return {
        "Articles": f"{found.articles:,}" + (f", the newest of {found.newest}" if found.newest else ""),
        "Entities": f"{found.entities:,}",
        "Edges": f"{found.edges:,}",
        "Communities": f"{found.communities:,}" + (f", as of {found.mined_at}" if found.mined_at else ""),
        "Window": _window(found.window_days),
        "Feeds": f"{found.feeds:,}" + (f", {found.failing_feeds:,} failing" if found.failing_feeds else ""),
        "Running": ", ".join(stages) or "no stage",
        "Waiting": f"{', '.join(lag) or 'unknown'} (on {found.bus})",
        "Dead letters": f"{found.dead_letters:,}",
        "Memory": f"{found.redis_bytes / 1e6:,.1f} MB",
        "Redis": found.redis_cli,
    }


def _window(days: float | None) -> str:
    return "unlimited" if days is None else "1 day" if days == 1 else f"{days:g} days"


def _days(length: str) -> float | None:
    text = length.strip().lower()
    if text in ("none", "off", "unlimited"):
        return None
    if not (match := _LENGTH.fullmatch(text)):
        raise BadInput(f'"{length}" is no length of time; write 30, 30d, 12h, 2w or none.')
    return float(match[1]) * _DAYS_PER_UNIT[match[2] or match[3] or match[4] or ""]


def _confirm(consequence: str) -> None:
    print(f"{consequence} Go on? [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise BadInput("Nothing was changed; --yes answers the question in advance.")
