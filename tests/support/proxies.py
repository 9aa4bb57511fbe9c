"""A web proxy on loopback, and a site that speaks TLS."""

import contextlib
import select
import socket
import socketserver
import ssl
import subprocess
import threading
from urllib.parse import urlsplit

from tests.support import needs


class Proxy(socketserver.ThreadingTCPServer):
    """Leads every request to one loopback port, whatever host it names. Use it in a `with` block.

    `asked` has each request's method and target. With a `login`, it answers 407 to those who lack it.
    """

    daemon_threads = True

    def __init__(self, port, login=""):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.port, self.login, self.asked = port, login, []
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        head = b""
        while b"\r\n\r\n" not in head and (more := self.request.recv(2**16)):
            head += more
        method, target, rest = head.split(b" ", 2)
        self.server.asked.append(f"{method.decode()} {target.decode()}")
        if self.server.login.encode() not in rest:
            self.request.sendall(b"HTTP/1.1 407 Who\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
            return
        with socket.create_connection(("127.0.0.1", self.server.port)) as site, contextlib.suppress(OSError):
            if method == b"CONNECT":
                self.request.sendall(b"HTTP/1.1 200 Connected\r\n\r\n")
            else:
                site.sendall(
                    b" ".join([method, urlsplit(target)._replace(scheme=b"", netloc=b"").geturl(), rest])
                )
            other = {site: self.request, self.request: site}
            while data := (ready := select.select(list(other), [], [])[0][0]).recv(2**16):
                other[ready].sendall(data)


def self_signed(folder, name):
    """The file of a new certificate for a name and for 127.0.0.1, and a server's context that shows it."""
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    request = f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN={name}".split()
    names = ["-addext", f"subjectAltName=DNS:{name},IP:127.0.0.1"]
    openssl = needs.program("openssl", purpose="making a certificate")
    subprocess.run(
        [openssl, *request, *names, "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    return certificate, context
