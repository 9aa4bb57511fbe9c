"""Commands: feeds add, list, remove, export and check."""

import sys
import time
from datetime import datetime
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from newsweave.client.feeds import CheckedEntry, FeedStatus
from newsweave.errors import BadInput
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

app = typer.Typer()
feeds = typer.Typer(no_args_is_help=True)
app.add_typer(feeds, name="feeds", help="Manage the feeds that the crawler polls.")


@feeds.command()
def add(
    context: typer.Context,
    sources: Annotated[
        list[str], typer.Argument(help="Addresses of feeds, sitemaps or home pages, or OPML files.")
    ],
    as_json: Json = False,
) -> None:
    """Subscribe. A running crawler polls each feed at once."""
    result = client_of(context).feeds.add(sources)
    for reason in result.skipped:
        remark(reason)
    if as_json:
        print_json(result)
        return
    for feed in result.added:
        say(f"Added {feed.url}")
    for feed in result.existing:
        say(f"Already subscribed to {feed.url}")


@feeds.command("list")
def list_feeds(context: typer.Context, as_json: Json = False) -> None:
    """Show each feed's articles, how many are full text, its last success, next poll and last error."""
    listed = client_of(context).feeds.list()
    if as_json:
        print_json(listed)
        return
    print_table(
        ("feed", "articles", "full text", "last success", "next poll", "last error"),
        (
            (
                feed.url,
                feed.articles,
                _full_text(feed),
                _ago(feed.last_success),
                _due(feed.next_poll),
                _error(feed),
            )
            for feed in listed
        ),
        empty="No feeds yet. Subscribe with `newsweave feeds add ADDRESS`.",
    )


@feeds.command()
def remove(
    context: typer.Context,
    names: Annotated[list[str], typer.Argument(metavar="FEED", help="Addresses, ids or titles.")],
    as_json: Json = False,
) -> None:
    """Unsubscribe. The articles already counted stay."""
    removed = client_of(context).feeds.remove(names)
    if as_json:
        print_json(removed)
        return
    for feed in removed:
        say(f"Removed {feed.url}")


@feeds.command()
def export(
    context: typer.Context,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A file to write, in place of stdout.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the subscriptions as OPML, with any passwords and tokens in their addresses."""
    opml = client_of(context).feeds.export()
    if output:
        try:
            output.write_text(opml, encoding="utf-8")
        except OSError as error:
            raise BadInput(f"{output} cannot be written: {error.strerror}.") from error
    if as_json:
        print_json({"opml": opml})
    elif not output:
        sys.stdout.buffer.write(opml.encode())


@feeds.command()
def check(
    context: typer.Context,
    source: Annotated[
        str, typer.Argument(metavar="URL_OR_FILE", help="A feed, sitemap, OPML file or home page.")
    ],
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Show what the crawler would find in a feed. Stores nothing."""
    feed = client_of(context).feeds.check(source)
    limit = limit_for(limit, as_json)
    shown = feed.entries[:limit]
    if feed.cut_off:
        remark("It is cut off; these are its whole entries.")
    if as_json:
        print_json(msgspec.structs.replace(feed, entries=shown))
        return
    size = "1 entry" if len(feed.entries) == 1 else f"{len(feed.entries):,} entries"
    say(f"{feed.title or 'Untitled'} ({feed.kind}, {size}) at {feed.url}")
    print_table(
        ("published", "title", "text", "link"),
        ((entry.published, entry.title, _text(entry), entry.url) for entry in shown),
        empty="It has no entries.",
    )
    remark_if_cut(len(shown), limit, as_json)


def _text(entry: CheckedEntry) -> str:
    return "full" if entry.full else "summary" if entry.text else "none"


def _full_text(feed: FeedStatus) -> str:
    causes = ", ".join(f"{count:,} {cause}" for cause, count in feed.summaries.items())
    return f"{feed.full_text:,}" + (f" ({causes})" if causes else "")


def _error(feed: FeedStatus) -> str:
    if not feed.last_error:
        return ""
    streak = f", {feed.failures} polls in a row" if feed.failures > 1 else ""
    return f"{feed.last_error} ({_ago(feed.last_error_at)}{streak})"


def _ago(moment: str | None) -> str:
    return f"{_span(-_until(moment))} ago" if moment else "never"


def _due(moment: str | None) -> str:
    return f"in {_span(_until(moment))}" if moment and _until(moment) >= 1 else "now"


def _until(moment: str) -> float:
    return datetime.fromisoformat(moment).timestamp() - time.time()


def _span(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{max(seconds, 0):.0f} s"
