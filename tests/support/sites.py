"""News sites on loopback, and invented news to serve from them."""

import contextlib
import random
import threading
import time
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.sax.saxutils import escape

_PEOPLE = ["Ada Vance", "Bram Okoro", "Cleo Marsh", "Dov Lindqvist", "Esme Tarrant", "Farid Quill"]
_VERBS = ["praised", "questioned", "delayed", "funded", "inspected", "defended", "rejected", "approved"]
_KINDS = ["new", "old", "northern", "costly", "disputed", "planned", "damaged", "public", "smaller"]
_THINGS = ["harbour", "railway", "school", "budget", "bridge", "museum", "contract", "clinic", "market"]
# For the head of a page: the publisher's own mark of a paywall.
PAID = '<script type="application/ld+json">{"@type": "NewsArticle", "isAccessibleForFree": false}</script>'


def story(seed, paragraphs=4):
    """English text that is like no other seed's."""
    pick = random.Random(seed).choice

    def sentence():
        first, second = (f"the {pick(_KINDS)} {pick(_THINGS)}" for _ in range(2))
        return f"{pick(_PEOPLE)} {pick(_VERBS)} {first} after {pick(_PEOPLE)} had {pick(_VERBS)} {second}."

    return "\n\n".join(f"{sentence()} {sentence()}" for _ in range(paragraphs))


def item(link, title="Council meets", *, content="", **fields):
    fields = {"title": title, "link": link, "content:encoded": content} | fields
    return f"<item>{''.join(f'<{tag}>{escape(text)}</{tag}>' for tag, text in fields.items() if text)}</item>"


def rss(*items, title="Harbour Herald"):
    return (
        '<?xml version="1.0"?><rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/">'
        f"<channel><title>{title}</title>{''.join(items)}</channel></rss>"
    )


def page(text, title="Council meets", head=""):
    paragraphs = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in text.split("\n\n"))
    return (
        f"<!doctype html><html><head><title>{title} | Harbour Herald</title>{head}</head><body>"
        "<nav><a href='/'>Home</a> <a href='/sport'>Sport</a></nav>"
        f"<article><h1>{title}</h1>{paragraphs}</article><footer>All rights reserved</footer></body></html>"
    )


@dataclass
class Request:
    path: str
    headers: Message
    time: float
    status: int = 0


class Site(ThreadingHTTPServer):
    """Serves what `serve` was given, and keeps every request. Use it in a `with` block."""

    request_queue_size = 128

    def __init__(self, idle=0.01, tls=None):
        """`idle` is how often, in seconds, it looks whether to stop. `tls` is a server's context."""
        super().__init__(("127.0.0.1", 0), _Handler)
        self.scheme = "https" if tls else "http"
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.routes = {}
        self.requests = []
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(idle,), daemon=True).start()

    def url(self, path="/"):
        return f"{self.scheme}://127.0.0.1:{self.server_port}{path}"

    def serve(self, path, body="", status=200, **headers):
        """`body` may be a function that answers for itself. Returns the address."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        self.routes[path] = body if callable(body) else lambda handler: handler.answer(body, status, headers)
        return self.url(path)

    def asked(self, path):
        return [request for request in self.requests if request.path == path]

    def drip(self, handler):
        """A reply that never ends."""
        handler.send_response(200)
        handler.end_headers()
        while not self.closing.wait(0.05):
            handler.wfile.write(b" ")

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.seen = Request(self.path, self.headers, time.monotonic())
        self.server.requests.append(self.seen)
        with contextlib.suppress(ConnectionError):
            self.server.routes.get(self.path, lambda handler: handler.answer("", 404))(self)

    def answer(self, body, status=200, headers=None):
        headers = headers or {}
        body = body.encode() if isinstance(body, str) else body
        if "ETag" in headers and self.headers["If-None-Match"] == headers["ETag"]:
            body, status = b"", 304
        self.seen.status = status
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
