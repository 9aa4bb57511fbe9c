"""Messages for Slack's incoming webhooks, in which text from the news stays text."""

import html
from collections.abc import Iterable, Sequence

from newsweave.display import printable

# Slack takes one post a second, 50 blocks in a post and 3,000 characters in a block.
SECONDS_BETWEEN_POSTS = 1.0
_LONGEST_LINE = 3000
# What a reader can take in at once, which is well within those limits.
_MOST_LINES = 20
_MOST_CHARACTERS = 6000


def fitting(lines: Iterable[str]) -> list[str]:
    """As many of the first lines as one message holds."""
    taken: list[str] = []
    for line in lines:
        line = printable(line)[:_LONGEST_LINE]
        if len(taken) == _MOST_LINES or sum(map(len, taken)) + len(line) > _MOST_CHARACTERS:
            break
        taken.append(line)
    return taken


def message(lines: Sequence[str]) -> dict[str, object]:
    """Slack reads no markup in a `plain_text` block. `text`, for notifications, has markup off as well."""
    more = f" And {len(lines) - 1} more." if len(lines) > 1 else ""
    return {
        "text": html.escape(lines[0] + more, quote=False),
        "mrkdwn": False,
        "parse": "none",
        "unfurl_links": False,
        "unfurl_media": False,
        "blocks": [
            {"type": "section", "text": {"type": "plain_text", "text": line, "emoji": False}}
            for line in lines
        ],
    }
