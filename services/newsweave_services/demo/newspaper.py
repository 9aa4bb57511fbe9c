"""A small news site on loopback: an RSS feed that fills as time passes, and a page for each article."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from email.utils import formatdate
from html import escape
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from msgspec.structs import replace

from newsweave.errors import Unavailable
from newsweave.records import Article
from newsweave_services.demo.fiction import SOURCE, articles

_NOTICE = "This is fiction, written for the newsweave demo. Every person and event in it is invented."
# Enough for the first community, so that the page has something to show at once.
_OUT_AT_THE_START = 10


@contextmanager
def serve(seconds: float = 60, port: int = 0) -> Iterator[str]:
    """Publish the fiction over `seconds`, each article dated as it appears. Yields the feed's address."""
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


class _Site(ThreadingHTTPServer):
    def __init__(self, port: int, seconds: float) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        written, opened = articles(), time.time()
        interval = seconds / (len(written) - _OUT_AT_THE_START)
        self._articles = [
            replace(
                article,
                url=f"{self.address}/news/{article.id}",
                published=opened + interval * max(0, number - _OUT_AT_THE_START),
            )
            for number, article in enumerate(written, 1)
        ]

    def published(self) -> list[Article]:
        now = time.time()
        return [article for article in self._articles if (article.published or 0) <= now]


class _Handler(BaseHTTPRequestHandler):
    server: _Site

    def do_GET(self) -> None:
        published = self.server.published()
        pages = {f"/news/{article.id}": article for article in published}
        version = f'"{len(published)}"'
        if self.path in pages:
            self._send(_page(pages[self.path]), "text/html", version)
        elif self.path != "/feed.xml":
            self.send_error(HTTPStatus.NOT_FOUND)
        elif self.headers["If-None-Match"] == version:
            self.send_response(HTTPStatus.NOT_MODIFIED)
            self.end_headers()
        else:
            self._send(_feed(published, self.server.address), "application/rss+xml", version)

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


def _feed(published: list[Article], address: str) -> str:
    items = "\n".join(
        f"<item><title>{escape(article.title)}</title><link>{article.url}</link><guid>{article.url}</guid>"
        f"<pubDate>{formatdate(article.published, usegmt=True)}</pubDate>"
        f"<content:encoded>{escape(_paragraphs(article))}</content:encoded></item>"
        for article in reversed(published)
    )
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        '<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/"><channel>\n'
        f"<title>{SOURCE}</title><link>{address}/</link><description>{_NOTICE}</description>"
        f"<language>en</language>\n{items}\n</channel></rss>\n"
    )


def _page(article: Article) -> str:
    title = escape(article.title)
    return (
        f'<!doctype html><html lang="en"><title>{title}</title><link rel="icon" href="data:,">'
        '<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">'
        '<body style="max-width: 38rem; margin: 3rem auto; padding: 1rem; font: 1.1rem/1.6 Georgia, serif">'
        f"<header>{SOURCE}</header><article><h1>{title}</h1>{_paragraphs(article)}</article>"
        f"<footer><hr><small>{_NOTICE}</small></footer></body></html>"
    )
