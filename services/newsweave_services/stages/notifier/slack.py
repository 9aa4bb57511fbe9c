"""Messages for Slack's incoming webhooks, in which text from the news stays text."""

import html
from collections.abc import Iterable, Sequence

from newsweave.briefs import Brief
from newsweave.client.brief import forms
from newsweave.display import is_web_address, linkable, printable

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


def message(lines: Sequence[str], blocks: Sequence[object] = ()) -> dict[str, object]:
    """Slack reads no markup in a `plain_text` block. `text`, for notifications, has markup off as well."""
    more = f" And {len(lines) - 1} more." if len(lines) > 1 else ""
    return {
        "text": html.escape(lines[0] + more, quote=False),
        "mrkdwn": False,
        "parse": "none",
        "unfurl_links": False,
        "unfurl_media": False,
        "blocks": [
            *(
                {"type": "section", "text": {"type": "plain_text", "text": line, "emoji": False}}
                for line in lines
            ),
            *blocks,
        ],
    }


def brief(brief: Brief) -> dict[str, object]:
    """In `rich_text` blocks, where emphasis and links are elements and the text is never parsed."""

    def text(words: str, before: str = "", **style: bool) -> dict[str, object]:
        return {"type": "text", "text": before + printable(words)[:_LONGEST_LINE]} | (
            {"style": style} if style else {}
        )

    def entry(item: forms.Item) -> dict[str, object]:
        elements = [text(item.lead, bold=True), text(f" ({item.facts})")]
        elements += [text(f"{forms.shortened(item.detail)} ", "\n")] if item.detail else []
        if is_web_address(item.url) and len(item.url) <= _LONGEST_LINE:
            elements.append(
                {"type": "link", "url": linkable(item.url), "text": printable(item.source or "link")}
            )
        return {"type": "rich_text_section", "elements": elements}

    lead = [printable(f"{forms.heading(brief)}. {brief.note}".strip())]
    sections = [
        {
            "type": "rich_text",
            "elements": [
                {"type": "rich_text_section", "elements": [text(title, bold=True)]},
                {"type": "rich_text_list", "style": "bullet", "elements": list(map(entry, items))},
            ],
        }
        for title, items in forms.sections(brief)
    ]
    return message(lead, sections)
