"""What was saved from the web: pages, feeds and web archives."""

from collections.abc import Iterator
from io import RawIOBase
from typing import IO, Any

from newsweave.display import redacted
from newsweave.errors import BadInput
from newsweave.files import documents
from newsweave.files.items import Item, Problem
from newsweave.files.streams import Damaged
from newsweave.records import Article
from newsweave.text.dates import parse_date


def read_markup(stream: IO[bytes], charset: str, *, page: bool) -> Iterator[Item]:
    """A saved feed or page, whichever the content is. `page` says that the file's name promises a page."""
    from newsweave.feeds.reading import WebPage, parse_feed
    from newsweave.text.markup import MAX_BYTES

    content = stream.read(MAX_BYTES + 1)
    try:
        feed = parse_feed(content, charset=charset)
    except BadInput as error:
        if not page and not isinstance(error, WebPage):
            raise
        if exported := documents.read_html_export(content, charset):
            yield from exported
        else:
            yield (article := _page(content, "", charset))
            yield from documents.warnings_about(article.text)
        return
    if feed.kind not in ("rss", "atom", "json"):
        raise BadInput("It lists addresses and holds no articles; subscribe with `newsweave feeds add`.")
    for entry in feed.entries:
        article = entry.article()
        article.source = feed.title
        yield article
    if feed.cut_off:
        raise BadInput("The feed is cut off; only its whole entries were read.")


def read_warc(stream: RawIOBase) -> Iterator[Article | Problem]:
    """The pages that were served whole, and the extracted texts of a WET file."""
    from warcio.archiveiterator import ArchiveIterator
    from warcio.exceptions import ArchiveLoadFailed
    from warcio.statusandheaders import StatusAndHeadersParserException

    try:
        for record in ArchiveIterator(stream):
            url = (record.rec_headers.get_header("WARC-Target-URI") or "").strip("<>")
            try:
                yield from _archived(record, url)
            except Damaged:
                raise
            except BadInput as error:
                yield Problem(0, f"{redacted(url)}: {error}")
    # warcio meets a record without its address or headers with AttributeError.
    except (ArchiveLoadFailed, StatusAndHeadersParserException, AttributeError) as error:
        raise BadInput("The web archive is damaged; the rest of it cannot be read.") from error


def _archived(record: Any, url: str) -> Iterator[Article]:
    from newsweave.feeds.pages import MAX_PAGE_BYTES
    from newsweave.text.markup import decode

    response = record.http_headers
    if record.rec_type == "response" and response and response.get_statuscode() == "200":
        content_type = response.get_header("Content-Type", "text/html").lower()
    elif record.rec_type in ("resource", "conversion") and url.startswith("http"):
        content_type = (record.content_type or "").lower()
    else:
        return
    if "html" not in content_type and record.rec_type != "conversion":
        return
    content = record.content_stream().read(MAX_PAGE_BYTES + 1)
    if len(content) > MAX_PAGE_BYTES:
        raise BadInput(f"It is larger than the limit of {MAX_PAGE_BYTES // 2**20} MB.")
    record.raw_stream.read(MAX_PAGE_BYTES)
    if getattr(record.raw_stream, "limit", 0):
        raise BadInput("The archive is cut off in this page.")
    charset = content_type.partition("charset=")[2].strip("\"'; ")
    article = (
        _page(content, url, charset) if "html" in content_type else Article(text=decode(content), url=url)
    )
    if article.published is None:
        article.published = parse_date(record.rec_headers.get_header("WARC-Date") or "")
    yield article


def _page(content: bytes, url: str, charset: str) -> Article:
    from newsweave.feeds.entries import absolute
    from newsweave.feeds.pages import read_page

    article = read_page(content, absolute(url, ""), charset)
    if not article.text:
        raise BadInput("The page has no article text.")
    return article
