"""The plain text of what a feed holds, which may or may not be HTML."""

import html
import re
from html.entities import html5

from lxml import etree

from newsweave.text.markup import Element, without_controls

# Wire copy writes tickers as <ACME>, so a lone tag proves nothing unless it is one that HTML leaves open.
_TAGGED = re.compile(r"</[a-zA-Z][\w:]*>|<(?:br|p|hr|li)\s*/?>|<(?:BR\s*/?>|(?i:img|p|a|div|br)\s+[\w-]+=)")
_ENTITY = re.compile(r"&(#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|\w{1,40};)")
_BLOCKS = frozenset(
    "address article aside blockquote caption dd div dl dt figure footer h1 h2 h3 h4 h5 h6 header hr li ol p "  # noqa: SIM905
    "pre section table tr ul".split()
)
_UNREAD = ("script", "style", "noscript", "iframe", "svg", "form", "figcaption", "template", "video", "audio")
_LINE_BREAK = "\u2028"


def plain_text(value: str) -> str:
    """HTML becomes paragraphs with a blank line between them. Other text keeps its own layout.

    >>> plain_text("<p>Ada <b>Vance</b> spoke.</p><p>Few listened.</p>")
    'Ada Vance spoke.\\n\\nFew listened.'
    """
    if not _TAGGED.search(value):
        return unescaped(value).strip()
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    root = etree.fromstring(f"<body>{without_controls(value)}".encode(), parser)
    etree.strip_elements(root, *_UNREAD, with_tail=False)
    paragraphs = (_tidy(paragraph) for paragraph in re.split(r"\n[ \t\r]*\n", _flatten(root)))
    return without_controls("\n\n".join(filter(None, paragraphs)))


def one_line(value: str) -> str:
    """A headline or a name."""
    return " ".join(plain_text(value).split())


def unescaped(value: str) -> str:
    """Entities become characters. Unlike in `html.unescape` they need their semicolon: `&copy=2` stays."""
    return without_controls(_ENTITY.sub(_character, value))


def _character(found: re.Match[str]) -> str:
    return html.unescape(found[0]) if found[1][0] == "#" else html5.get(found[1], found[0])


def _flatten(root: Element) -> str:
    pieces = []
    for event, element in etree.iterwalk(root, events=("start", "end")):
        if element.tag in _BLOCKS:
            pieces.append("\n\n")
        elif event == "start":
            pieces.append({"br": _LINE_BREAK, "td": " ", "th": " "}.get(element.tag, ""))
        pieces.append((element.text if event == "start" else element.tail) or "")
    return "".join(pieces)


def _tidy(paragraph: str) -> str:
    lines = (re.sub(r"[ \t\r\n]+", " ", line).strip() for line in paragraph.split(_LINE_BREAK))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()
