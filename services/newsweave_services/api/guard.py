"""Who may ask, and how much: Host and Origin, the token, the rate and the size of a request."""

import base64
import hmac
import ipaddress
import time
from collections.abc import Callable, Hashable

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from newsweave.settings import Settings

MAX_BODY_BYTES = 16 << 20
TOO_LARGE = f"A request may hold {MAX_BODY_BYTES >> 20} MiB; send fewer articles at once."

_HEALTH = ("/healthz", "/readyz")
_MAX_CALLERS = 10_000
_SAFETY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    # A publisher whose article is opened does not learn what the reader was looking into.
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Allowance:
    """A token bucket for each caller, which holds a minute's worth of requests."""

    def __init__(self, per_minute: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_minute = per_minute
        self._clock = clock
        self._buckets: dict[Hashable, tuple[float, float]] = {}

    def spend(self, caller: Hashable) -> float:
        """Zero if the request may go ahead, or else the seconds until one may."""
        now, per_second = self._clock(), self._per_minute / 60
        left, then = self._buckets.pop(caller, (self._per_minute, now))
        left = min(self._per_minute, left + (now - then) * per_second)
        if len(self._buckets) >= _MAX_CALLERS:
            del self._buckets[next(iter(self._buckets))]
        self._buckets[caller] = (left - 1 if left >= 1 else left, now)
        return 0 if left >= 1 else (1 - left) / per_second


class Guard:
    """Middleware that stands before every route."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._token = settings.token.encode()
        self._rate = settings.requests_per_minute
        self._allowance = Allowance(settings.requests_per_minute)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_SAFETY_HEADERS)
            await send(message)

        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send_safely)

    def _refusal(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        # Another site can point its own name at 127.0.0.1. It cannot know the token, so with one any name
        # will do, which is what a proxy needs.
        if not self._token and not is_loopback(_without_port(headers.get("host", ""))):
            return _refuse(403, "Use localhost or 127.0.0.1; any other host name needs NEWSWEAVE_TOKEN.")
        if _from_another_site(headers, scope["method"]):
            return _refuse(403, "Requests from the pages of another site are refused.")
        # Health checks have an allowance of their own, so that a busy caller is not taken for a sick server.
        health, address = scope["path"] in _HEALTH, (scope.get("client") or ("",))[0]
        if self._rate and (wait := self._allowance.spend((address, health))):
            limit = f"The limit is {self._rate:,} requests a minute (NEWSWEAVE_REQUESTS_PER_MINUTE)."
            return _refuse(429, limit, {"Retry-After": str(int(wait) + 1)})
        if self._token and not health and not hmac.compare_digest(_offered_token(headers), self._token):
            how = "Send the token as `Authorization: Bearer TOKEN`, or as the password in a browser."
            return _refuse(401, how, {"WWW-Authenticate": 'Basic realm="newsweave", charset="UTF-8"'})
        length = headers.get("content-length", "")
        if length.isdecimal() and int(length) > MAX_BODY_BYTES:
            return _refuse(413, TOO_LARGE)
        return None


def _refuse(status: int, reason: str, headers: dict[str, str] | None = None) -> Response:
    return JSONResponse({"detail": reason}, status, headers)


def _without_port(host: str) -> str:
    name, _, port = host.rpartition(":")
    return (name if port.isdecimal() else host).removeprefix("[").removesuffix("]")


def _from_another_site(headers: Headers, method: str) -> bool:
    if origin := headers.get("origin"):
        return origin.lower().partition("://")[2] != headers.get("host", "").lower()
    # Browsers send no Origin for an image or a script. Only a link that is followed may come from elsewhere.
    followed = method == "GET" and headers.get("sec-fetch-dest") == "document"
    return headers.get("sec-fetch-site") in ("cross-site", "same-site") and not followed


def _offered_token(headers: Headers) -> bytes:
    scheme, _, credentials = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip().encode("latin-1")
    try:
        return base64.b64decode(credentials).partition(b":")[2] if scheme.lower() == "basic" else b""
    except ValueError:
        return b""
