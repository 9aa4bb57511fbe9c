"""Posting to one webhook's address, signed as the Standard Webhooks specification describes."""

import asyncio
import base64
import hmac
import re
import threading
import time
from contextlib import suppress
from urllib.parse import unquote, urlsplit

import aiohttp
import msgspec

import newsweave
from newsweave.display import printable
from newsweave.errors import BadInput
from newsweave.feeds.transport import Transport, as_written, explained
from newsweave.settings import Settings, Webhook
from newsweave_services.stages.notifier import slack
from newsweave_services.stages.notifier.relay import Gone, Later

_TIMEOUT_SECONDS = 10
# These statuses blame the message, where any other blames the receiver.
_REFUSALS = (400, 413, 422)
_REASON_BYTES = 4096
_REASON_CHARACTERS = 200
_ENCODED_SECRET = "whsec_"


class Refused(Later):
    """The receiver found fault with this message, and may well take the next."""


class Endpoint:
    """Raises `BadInput` for a webhook whose address or secret is wrong."""

    def __init__(self, settings: Settings, webhook: Webhook, stop: threading.Event) -> None:
        self._label = _label(webhook.url)
        self._url = webhook.url
        self._key = _signing_key(webhook.secret)
        self._transport = Transport(settings)
        self._stop = stop
        self._gap = slack.SECONDS_BETWEEN_POSTS if webhook.form == "slack" else 0
        self._free_at = 0.0

    def post(self, id: str, message: object) -> None:
        """Return once the receiver has taken the message. Raises `Refused`, `Later` or `Gone`."""
        if self._stop.wait(max(0, self._free_at - time.monotonic())):
            raise Later(f"{self._label} was not posted to, as the notifier stopped.")
        body = msgspec.json.encode(message)
        try:
            asyncio.run(self._unless_stopped(body, self._headers(id, body)))
        except (aiohttp.ClientError, OSError, ValueError) as error:
            raise Later(f"{self._label} {explained(error)}.") from None
        finally:
            self._free_at = time.monotonic() + self._gap

    def _headers(self, id: str, body: bytes) -> dict[str, str]:
        timestamp = str(int(time.time()))
        headers = {
            "content-type": "application/json",
            "user-agent": f"newsweave/{newsweave.__version__}",
            "webhook-id": id,
            "webhook-timestamp": timestamp,
        }
        if self._key:
            signature = hmac.digest(self._key, f"{id}.{timestamp}.".encode() + body, "sha256")
            headers["webhook-signature"] = f"v1,{base64.b64encode(signature).decode()}"
        return headers

    async def _unless_stopped(self, body: bytes, headers: dict[str, str]) -> None:
        posting = asyncio.create_task(self._post(body, headers))
        while not (await asyncio.wait([posting], timeout=0.5))[0]:
            if self._stop.is_set():
                raise Later(f"{self._label} had not answered when the notifier stopped.")
        posting.result()

    async def _post(self, body: bytes, headers: dict[str, str]) -> None:
        timeout, proxy = aiohttp.ClientTimeout(total=_TIMEOUT_SECONDS), self._transport.proxy_for(self._url)
        async with (
            aiohttp.ClientSession(connector=self._transport.connector(), timeout=timeout) as session,
            session.post(
                as_written(self._url), data=body, headers=headers, proxy=proxy, allow_redirects=False
            ) as reply,
        ):
            if 200 <= reply.status < 300:
                return
            answer = f"{self._label} answered {reply.status}{await self._reason(reply)}."
        if reply.status == 410:
            raise Gone(answer)
        wait = reply.headers.get("retry-after", "")
        raise (Refused if reply.status in _REFUSALS else Later)(
            answer, float(wait) if wait.isdecimal() else 0
        )

    async def _reason(self, reply: aiohttp.ClientResponse) -> str:
        """The reply's own words, less any part of the address that it repeats."""
        words = ""
        if "html" not in reply.content_type:
            # The status stands even if the rest never comes.
            with suppress(aiohttp.ClientError, TimeoutError):
                words = (await reply.content.read(_REASON_BYTES)).decode(errors="replace")
        words = " ".join(printable(words).split()) or printable(reply.reason or "")
        address = urlsplit(self._url)
        parts = re.split("[/&=]", f"{address.path}/{address.query}/{address.password or ''}")
        # Short parts are words such as "hooks", and the long ones come first as they may hold others.
        for secret in sorted({*parts, *map(unquote, parts)}, key=len, reverse=True):
            words = words.replace(secret, "...") if len(secret) > 5 else words
        return f" ({words[:_REASON_CHARACTERS]})" if words else ""


def _label(url: str) -> str:
    """Names a webhook by its host alone, since the path of a Slack address is its secret."""
    with suppress(ValueError):
        if (parts := urlsplit(url)).hostname:
            return f"The webhook at {parts.hostname}" + (f":{parts.port}" if parts.port else "")
    raise BadInput("The url of a webhook has no valid host and port; see the setting `webhooks`.")


def _signing_key(secret: str) -> bytes:
    if not secret.startswith(_ENCODED_SECRET):
        return secret.encode()
    encoded = secret.removeprefix(_ENCODED_SECRET).rstrip("=")
    with suppress(ValueError):
        if key := base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True):
            return key
    raise BadInput(f"A webhook secret that starts with {_ENCODED_SECRET} must go on in base64.")
