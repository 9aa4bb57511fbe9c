"""A text, however it was stored: one article, or the many of a news database's export."""

import io
import re
from collections.abc import Iterable, Iterator

from newsweave.errors import BadInput
from newsweave.files import exports
from newsweave.files.exports import nexis
from newsweave.files.items import Item, Note
from newsweave.files.streams import MAX_DOCUMENT_BYTES
from newsweave.intake.completion import LIMITS
from newsweave.records import Article

_LONGEST_HEADLINE = 200
_SEEMS_MANY = (
    "It seems to hold many articles in a form that is not known, and is taken as one; "
    "split it into files, or save it as CSV."
)
_FRAME = re.compile(r"\A.*?</head>|</?form\b[^<>]*>", re.I | re.S)


def read_text(pieces: Iterable[str]) -> Iterator[Item]:
    """In plain text, a first line that stands alone and has no full stop is the headline."""
    return _read(_whole(pieces))


def read_paragraphs(paragraphs: Iterable[str]) -> Iterator[Item]:
    text = _whole(f"{paragraph}\n" for paragraph in paragraphs)
    return _read(text, opens_with_headline=True)


def read_pages(pages: Iterable[str]) -> Iterator[Item]:
    """A PDF's lines are wrapped, so a first line that is as long as the rest is no headline."""
    blank = 0

    def counted() -> Iterator[str]:
        nonlocal blank
        for page in pages:
            blank += not page.strip()
            yield f"{page}\n"

    if not (text := _whole(counted()).strip()):
        raise BadInput("The PDF has no text, and is probably a scan; put it through OCR first.")
    if blank:
        yield Note("Pages with no text are left out; if they are scans, put the PDF through OCR first.")
    first, *rest = text.split("\n")
    yield from _read(text, opens_with_headline=len(first) < 0.8 * max(map(len, rest), default=0))


def read_html_export(content: bytes, charset: str) -> list[Article]:
    """Empty if the page is no export."""
    from newsweave.text.markup import decode
    from newsweave.text.prose import plain_text

    # Factiva puts its articles in a form, which is otherwise left out as no part of a story.
    return exports.split(plain_text(_FRAME.sub("", decode(content, charset))))


def warnings_about(text: str) -> list[Note]:
    return [Note(_SEEMS_MANY)] if exports.seems_many(text) else []


def _whole(pieces: Iterable[str]) -> str:
    kept, size = io.StringIO(newline=""), 0
    for piece in pieces:
        if (size := size + len(piece)) > MAX_DOCUMENT_BYTES:
            raise BadInput(f"It has more text than the limit of {MAX_DOCUMENT_BYTES // 2**20} MB.")
        kept.write(piece)
    return kept.getvalue()


def _read(text: str, *, opens_with_headline: bool = False) -> Iterator[Item]:
    if found := exports.split(text):
        yield from found
        return
    if nexis.is_list_of_documents(text):
        yield Note("It is Nexis's list of the documents in a download, and is left out.")
        return
    yield from warnings_about(text[: (limit := LIMITS["text"])])
    if len(text) > limit:
        raise BadInput(f"A document is one article, and this is over the limit of {limit:,} characters.")
    first, _, rest = text.strip().partition("\n")
    first = first.strip()
    stands_alone = opens_with_headline or not rest.partition("\n")[0].strip()
    if rest and stands_alone and len(first) <= _LONGEST_HEADLINE and not first.rstrip("\"'”’").endswith("."):
        yield Article(title=first.lstrip("# "), text=rest.strip())
    elif first:
        yield Article(text=text)
