"""An RSS feed on loopback that holds whole articles, and whose entries a test changes as it goes."""

import re
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.sax.saxutils import escape

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


class Newsstand:
    """`stories` have an id, a title, a text and a time or None. `polls` counts the replies sent."""

    def __init__(self, stories=()):
        self.stories = list(stories)
        self.polls = 0
        self.polled_at = {}
        stand = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                found = self.path == "/feed.xml"
                body = stand._feed() if found else b""
                self.send_response(200 if found else 404)
                self.send_header("Content-Type", "application/rss+xml")
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.handle_error = lambda *_: None  # Crawlers are killed in mid-reply.
        self._site = f"http://127.0.0.1:{self._server.server_port}"
        self.url = f"{self._site}/feed.xml"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def link(self, story):
        return f"{self._site}/{story.id}"

    def _feed(self):
        stories = list(self.stories)
        self.polls += 1
        for story in stories:
            self.polled_at.setdefault(story.id, time.time())
        return _NOT_XML.sub(
            " ",
            '<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/"><channel>'
            f"<title>Newsstand</title>{''.join(map(self._item, stories))}</channel></rss>",
        ).encode()

    def _item(self, story):
        html = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in re.split(r"\n\s*\n", story.text))
        html = html.replace("\n", "<br>")
        date = "" if story.published is None else f"<pubDate>{formatdate(story.published)}</pubDate>"
        return (
            f"<item><title>{escape(story.title)}</title><link>{self.link(story)}</link>{date}"
            f"<content:encoded>{escape(html)}</content:encoded></item>"
        )
