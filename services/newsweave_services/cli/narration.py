"""What `up` and `demo` tell the user while they run."""

import shlex
import socket
from contextlib import suppress

from newsweave.client import Client
from newsweave.communities import Community
from newsweave_services.cli.output import say
from newsweave_services.launch.ports import web_address

_MEMBERS_SHOWN = 6
_TERMS_SHOWN = 5


class Announcer:
    """Says where everything is, once the page answers."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self.done = False

    def when_ready(self) -> None:
        settings, store = self._client.settings, self._client.store
        if self.done or not _listening(settings.host, settings.port):
            return
        feeds, _ = store.feeds.health()
        days = store.window.days()
        say(f"Web page  {web_address(settings, settings.port)}")
        say(f"Redis     {store.connection.cli_command()}")
        say(
            f"Feeds     {feeds:,}" if feeds else "Feeds     none yet; add some with `newsweave feeds add URL`"
        )
        say("Window    no limit" if days is None else f"Window    the last {days:g} days")
        say("Ctrl-C stops it.")
        self.done = True


class DemoNarrator:
    """Prints each community as it forms and, when all the news is in, the result and what to try next."""

    def __init__(self, client: Client, articles: int, command: str) -> None:
        self._client = client
        self._articles = articles
        self._command = command
        self._announcer = Announcer(client)
        self._mined_at: float | None = None
        self._known: set[str] = set()
        self._concluded = False

    def narrate(self) -> None:
        self._announcer.when_ready()
        if self._concluded or not self._announcer.done:
            return
        store = self._client.store
        counted = store.articles.count()
        if counted >= self._articles:
            self._conclude()
        elif (mined_at := store.communities.mined_at()) != self._mined_at:
            self._mined_at = mined_at
            for community in self._client.communities():
                if community.id not in self._known:
                    self._known.add(community.id)
                    _describe(community, f"After {counted} of {self._articles} articles, a new community: ")

    def _conclude(self) -> None:
        from newsweave_services.stages.scheduler.cycle import Cycle

        Cycle(self._client.store, self._client.settings).run()
        communities = self._client.communities()
        self._concluded = True
        say()
        say(f"All {self._articles} articles are in. They make {len(communities)} communities.")
        for community in communities:
            _describe(community)
        settings = self._client.settings
        say()
        say(f"Open {web_address(settings, settings.port)}, or ask from another terminal:")
        say(f"  {self._command} brief")
        say(f"  {self._command} communities --since 7d")
        say(f"  {self._command} articles --about ferry")
        if communities:
            first, second = (shlex.quote(member.name) for member in communities[0].members[:2])
            say(f"  {self._command} neighbors {first}")
            say(f"  {self._command} why {first} {second}")
        say(f"  {self._client.store.connection.cli_command()} ZRANGE nw:communities 0 -1")
        say("Ctrl-C stops the demo.")


def _describe(community: Community, preface: str = "") -> None:
    names = ", ".join(member.name for member in community.members[:_MEMBERS_SHOWN])
    more = len(community.members) - _MEMBERS_SHOWN
    say()
    say(f"{preface}{community.title} ({community.id})")
    say(f"  members  {names}" + (f" and {more} more" if more > 0 else ""))
    say(f"  theme    {', '.join(community.theme[:_TERMS_SHOWN])}")


def _listening(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False
