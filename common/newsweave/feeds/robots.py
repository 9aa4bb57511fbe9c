"""What a site's robots.txt asks of this crawler (RFC 9309)."""

import re

from protego import Protego

from newsweave.text.markup import decode

AGENT = "newsweave"

_MAX_BYTES = 512 * 1024  # Section 2.5.
_GROUP = re.compile(r"\s*user[- ]?agent\b\s*:?\s*(\*(?![^\s#])|[\w-]*)", re.I)


class Robots:
    def __init__(self, content: bytes) -> None:
        self._rules = Protego.parse("\n".join(map(_exact, decode(content[:_MAX_BYTES]).splitlines())))

    def allows(self, url: str) -> bool:
        return self._rules.can_fetch(url, AGENT)

    def delay(self) -> float:
        """The seconds that the site wants between requests."""
        asked = self._rules.crawl_delay(AGENT) or 0.0
        return asked if asked > 0 else 0.0


def _exact(line: str) -> str:
    """A group is ours by the whole product token (section 2.2.1). Protego would take `News` for ours too."""
    if not (group := _GROUP.match(line)):
        return line
    return f"User-agent: {group[1] if group[1].lower() in (AGENT, '*') else 'other'}"
