"""A webhook receiver on loopback."""

import json
import threading
import time
from collections import deque, namedtuple
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

Post = namedtuple("Post", "status headers body target time")

HANG = "hang"


class Receiver:
    """Answers with the given statuses in turn, and then with 200. `HANG` never answers.

    `reason` is the body of every answer but a 200. A post that holds the bytes of `refusing` gets a 400.
    """

    def __init__(self, *statuses, headers=(), reason="", refusing=None, tls=None):
        self.posts = []
        self._closed = threading.Event()
        receiver, answers = self, deque(statuses)

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["content-length"]))
                status = answers.popleft() if answers else 400 if refusing and refusing in body else 200
                receiver.posts.append(Post(status, self.headers, body, self.path, time.monotonic()))
                if status == HANG:
                    receiver._closed.wait()
                    return
                self.send_response(status)
                reply = b"" if status == 200 else reason.encode()
                for header in (("content-length", len(reply)), *headers):
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(reply)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_port
        self.url = f"http{'s' * bool(tls)}://127.0.0.1:{self.port}/hooks/private-path"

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
