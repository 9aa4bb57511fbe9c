"""A webhook receiver on loopback."""

import json
import threading
from collections import deque, namedtuple
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

Post = namedtuple("Post", "status headers body")

HANG = "hang"


class Receiver:
    """Answers with the given statuses in turn, and then with 200. `HANG` never answers."""

    def __init__(self, *statuses, headers=()):
        self.posts = []
        self._closed = threading.Event()
        receiver, answers = self, deque(statuses)

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                status = answers.popleft() if answers else 200
                receiver.posts.append(
                    Post(status, self.headers, self.rfile.read(int(self.headers["content-length"])))
                )
                if status == HANG:
                    receiver._closed.wait()
                    return
                self.send_response(status)
                for header in (("content-length", "0"), *headers):
                    self.send_header(*header)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}/hooks/private-path"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closed.set()
        self._server.shutdown()
        self._server.server_close()

    def taken(self):
        """The bodies of the posts that were answered with 200."""
        return [json.loads(post.body) for post in self.posts if post.status == 200]
