"""A small news site on loopback: RSS feeds that fill as time passes, and a page for each article."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from email.utils import formatdate
from html import escape
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urljoin, urlsplit

from msgspec.structs import replace

from newsweave.errors import Unavailable
from newsweave.records import Article
from newsweave_services.demo.fiction import SOURCE, with_ages

_NOTICE = "This is fiction, written for the newsweave demo. Every person and event in it is invented."
# Enough for the first community, so that the page has something to show at once.
_OUT_AT_THE_START = 10
# The islands' own paper reprints every article that names their ferry's captain.
_GAZETTE, _REPRINTED = "The Skerry Gazette (fiction)", "Jonas Eide"
_FEEDS = {"/feed.xml": SOURCE, "/gazette.xml": _GAZETTE}


@contextmanager
def serve(seconds: float = 60, port: int = 0) -> Iterator[str]:
    """Publish four weeks of fiction, up to today, over `seconds`. Yields the feed's address."""
    try:
        site = _Site(port, seconds)
    except OSError as error:
        raise Unavailable(f"The demo feed cannot listen on 127.0.0.1:{port}: {error.strerror}.") from error
    with site:
        thread = threading.Thread(target=site.serve_forever, args=(0.1,), name="demo feed", daemon=True)
        thread.start()
        try:
            yield f"{site.address}/feed.xml"
        finally:
            site.shutdown()
            thread.join()


def feeds_beside(feed: str) -> list[str]:
    """The feed that `serve` yields, and that of the paper which reprints some of it."""
    return [urljoin(feed, path) for path in _FEEDS]


class _Site(ThreadingHTTPServer):
    def __init__(self, port: int, seconds: float) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        written, opened = with_ages(), time.time()
        interval = seconds / (len(written) - _OUT_AT_THE_START)
        self._due: list[tuple[float, Article]] = []
        for number, (age, undated) in enumerate(written, 1):
            due = opened + interval * max(0, number - _OUT_AT_THE_START)
            article = replace(undated, url=f"{self.address}/news/{undated.id}", published=opened - age)
            self._due.append((due, article))
            if _REPRINTED in article.text:
                reprint = replace(article, url=f"{self.address}/gazette/{article.id}", source=_GAZETTE)
                self._due.append((due + interval, reprint))

    def published(self) -> list[Article]:
        now = time.time()
        return [article for due, article in self._due if due <= now]


class _Handler(BaseHTTPRequestHandler):
    server: _Site

    def do_GET(self) -> None:
        published = self.server.published()
        pages = {urlsplit(article.url).path: article for article in published}
        version = f'"{len(published)}"'
        if self.path in pages:
            self._send(_page(pages[self.path]), "text/html", version)
        elif self.path not in _FEEDS:
            self.send_error(HTTPStatus.NOT_FOUND)
        elif self.headers["If-None-Match"] == version:
            self.send_response(HTTPStatus.NOT_MODIFIED)
            self.end_headers()
        else:
            feed = _feed(_FEEDS[self.path], published, self.server.address)
            self._send(feed, "application/rss+xml", version)

    def log_message(self, format: str, *args: object) -> None:
        """Requests are not logged: the terminal belongs to the pipeline."""

    def _send(self, text: str, media_type: str, version: str) -> None:
        body = text.encode()
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{media_type}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("ETag", version)
        self.end_headers()
        self.wfile.write(body)


def _paragraphs(article: Article) -> str:
    return "".join(f"<p>{escape(paragraph)}</p>" for paragraph in article.text.split("\n\n"))


def _feed(source: str, published: list[Article], address: str) -> str:
    items = "\n".join(
        f"<item><title>{escape(article.title)}</title><link>{article.url}</link><guid>{article.url}</guid>"
        f"<pubDate>{formatdate(article.published, usegmt=True)}</pubDate>"
        f'<source url="{address}/">{source}</source>'
        f"<content:encoded>{escape(_paragraphs(article))}</content:encoded></item>"
        for article in reversed(published)
        if article.source == source
    )
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        '<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/"><channel>\n'
        f"<title>{source}</title><link>{address}/</link><description>{_NOTICE}</description>"
        f"<language>en</language>\n{items}\n</channel></rss>\n"
    )


def _page(article: Article) -> str:
    title = escape(article.title)
    return (
        f'<!doctype html><html lang="en"><title>{title}</title><link rel="icon" href="data:,">'
        '<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">'
        '<body style="max-width: 38rem; margin: 3rem auto; padding: 1rem; font: 1.1rem/1.6 Georgia, serif">'
        f"<header>{article.source}</header><article><h1>{title}</h1>{_paragraphs(article)}</article>"
        f"<footer><hr><small>{_NOTICE}</small></footer></body></html>"
    )
