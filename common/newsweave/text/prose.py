"""The plain text of what a feed holds, which may or may not be HTML."""

import html
import re
from dataclasses import dataclass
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


@dataclass
class Link:
    """`start` is where its label begins in its line."""

    label: str
    url: str
    start: int


@dataclass
class Line:
    text: str
    links: list[Link]

    def add(self, text: str, url: str = "") -> None:
        text = re.sub(r"\s+", " ", without_controls(text))
        text = text if self.text[-1:].strip() else text.lstrip()
        if url and text.strip():
            self.links.append(Link(text.strip(), url, len(self.text) + text.startswith(" ")))
        self.text += text

    def before(self, link: Link) -> str:
        """The words between a link and the one before it."""
        ends = [other.start + len(other.label) for other in self.links if other.start < link.start]
        return self.text[max(ends, default=0) : link.start]

    def unlinked(self) -> str:
        """The words that are in no link."""
        end = self.links[-1].start + len(self.links[-1].label) if self.links else 0
        return " ".join([*map(self.before, self.links), self.text[end:]]).strip()


def plain_text(value: str) -> str:
    """HTML becomes paragraphs with a blank line between them. Other text keeps its own layout.

    >>> plain_text("<p>Ada <b>Vance</b> spoke.</p><p>Few listened.</p>")
    'Ada Vance spoke.\\n\\nFew listened.'
    """
    if not _TAGGED.search(value):
        return unescaped(value).strip()
    paragraphs = (_tidy(paragraph) for paragraph in re.split(r"\n[ \t\r]*\n", _flatten(_parse(value))))
    return without_controls("\n\n".join(filter(None, paragraphs)))


def lines_of(markup: str) -> list[Line]:
    """The lines of some HTML, each with its links. A link that has no words, as on a picture, is left out."""
    lines, walk = [Line("", [])], etree.iterwalk(_parse(markup), events=("start", "end"))
    for event, element in walk:
        if element.tag in _BLOCKS or element.tag == "br":
            lines.append(Line("", []))
        if event == "end":
            lines[-1].add(element.tail or "")
        elif element.tag == "a" and element.get("href"):
            lines[-1].add("".join(element.itertext()), element.get("href"))
            walk.skip_subtree()
        else:
            lines[-1].add((" " if element.tag in ("td", "th") else "") + (element.text or ""))
    return [Line(line.text.rstrip(), line.links) for line in lines if line.text]


def one_line(value: str) -> str:
    """A headline or a name."""
    return " ".join(plain_text(value).split())


def unescaped(value: str) -> str:
    """Entities become characters. Unlike in `html.unescape` they need their semicolon: `&copy=2` stays."""
    return without_controls(_ENTITY.sub(_character, value))


def _character(found: re.Match[str]) -> str:
    return html.unescape(found[0]) if found[1][0] == "#" else html5.get(found[1], found[0])


def _parse(markup: str) -> Element:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    root = etree.fromstring(f"<body>{without_controls(markup)}".encode(), parser)
    etree.strip_elements(root, *_UNREAD, with_tail=False)
    return root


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
