"""Posting an event to a webhook, signed as the Standard Webhooks specification describes."""

import asyncio
import base64
import binascii
import hmac
import html
import logging
import threading
import time
from collections.abc import Sequence
from urllib.parse import urlsplit

import aiohttp
import msgspec

import newsweave
from newsweave.client import Client
from newsweave.client.events import check_kinds
from newsweave.display import printable
from newsweave.errors import BadInput
from newsweave.metrics import WEBHOOK_POSTS
from newsweave.settings import Webhook
from newsweave.store.events import Event
from newsweave_services.stages.notifier.relay import Later

log = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 10
# These statuses blame the one event. After so many it is passed over, or it would block all that follow.
_REFUSALS = (400, 413, 422)
_MOST_REFUSALS = 5
_SLACK_TEXT_LIMIT = 3000
_ENCODED_SECRET = "whsec_"


class WebhookReceiver:
    batch = 1

    def __init__(self, client: Client, webhook: Webhook, stop: threading.Event) -> None:
        check_kinds(webhook.kinds)
        self._client = client
        self._webhook = webhook
        self._stop = stop
        self._label = _label(webhook.url)
        self._key = _signing_key(webhook.secret)
        self._refusals = 0

    def deliver(self, events: Sequence[Event]) -> None:
        webhook = self._webhook
        wanted = self._client.event_filter(webhook.kinds, webhook.entities, webhook.watchlists)
        for event in filter(wanted, events):
            try:
                outcome = self._send(event)
            except Later:
                WEBHOOK_POSTS.labels("failed").inc()
                raise
            WEBHOOK_POSTS.labels(outcome).inc()
            self._refusals = 0

    def _send(self, event: Event) -> str:
        body = msgspec.json.encode(_slack_message(event) if self._webhook.form == "slack" else event)
        try:
            status, retry_after = asyncio.run(self._unless_stopped(body, self._headers(event, body)))
        except (aiohttp.ClientError, OSError) as error:
            # Only the error's class: its text may hold the whole URL.
            raise Later(f"{self._label} cannot be reached ({type(error).__name__}).") from None
        if 200 <= status < 300:
            return "delivered"
        self._refusals += status in _REFUSALS
        if self._refusals >= _MOST_REFUSALS:
            log.error("%s keeps refusing event %s (%d); it is passed over.", self._label, event.id, status)
            return "refused"
        raise Later(f"{self._label} answered {status}.", float(retry_after) if retry_after.isdecimal() else 0)

    def _headers(self, event: Event, body: bytes) -> dict[str, str]:
        timestamp = str(int(time.time()))
        headers = {
            "content-type": "application/json",
            "user-agent": f"newsweave/{newsweave.__version__}",
            "webhook-id": event.id,
            "webhook-timestamp": timestamp,
        }
        if self._key:
            signature = hmac.digest(self._key, f"{event.id}.{timestamp}.".encode() + body, "sha256")
            headers["webhook-signature"] = f"v1,{base64.b64encode(signature).decode()}"
        return headers

    async def _unless_stopped(self, body: bytes, headers: dict[str, str]) -> tuple[int, str]:
        posting = asyncio.create_task(self._post(body, headers))
        while not (await asyncio.wait([posting], timeout=0.5))[0]:
            if self._stop.is_set():
                raise Later(f"{self._label} had not answered when the notifier stopped.")
        return posting.result()

    async def _post(self, body: bytes, headers: dict[str, str]) -> tuple[int, str]:
        async with (
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(total=_TIMEOUT_SECONDS)) as session,
            session.post(self._webhook.url, data=body, headers=headers, allow_redirects=False) as response,
        ):
            return response.status, response.headers.get("retry-after", "")


def _slack_message(event: Event) -> dict[str, object]:
    """Slack reads no markup in a `plain_text` block. `text`, for notifications, has markup off as well."""
    line = printable(event.summary(names=20))[:_SLACK_TEXT_LIMIT]
    return {
        "text": html.escape(line, quote=False),
        "mrkdwn": False,
        "parse": "none",
        "unfurl_links": False,
        "unfurl_media": False,
        "blocks": [{"type": "section", "text": {"type": "plain_text", "text": line, "emoji": False}}],
    }


def _label(url: str) -> str:
    """Names a webhook by its host alone, since the path of a Slack address is its secret."""
    try:
        parts = urlsplit(url)
        if parts.hostname:
            return f"The webhook at {parts.hostname}" + (f":{parts.port}" if parts.port else "")
    except ValueError:
        pass
    raise BadInput("The url of a webhook has no valid host and port; see the setting `webhooks`.")


def _signing_key(secret: str) -> bytes:
    if not secret.startswith(_ENCODED_SECRET):
        return secret.encode()
    try:
        return base64.b64decode(secret.removeprefix(_ENCODED_SECRET), validate=True)
    except binascii.Error as error:
        raise BadInput(
            f"A webhook secret that starts with {_ENCODED_SECRET} must go on in base64."
        ) from error
