"""Which events a webhook gets, how many in a post, and when one is given up."""

import logging
import threading
from collections.abc import Sequence

from newsweave.client import Client
from newsweave.client.events import check_kinds
from newsweave.metrics import WEBHOOK_POSTS
from newsweave.settings import Webhook
from newsweave.store.events import Event
from newsweave_services.stages.notifier import slack
from newsweave_services.stages.notifier.endpoint import Endpoint, Refused
from newsweave_services.stages.notifier.relay import Gone, Later

log = logging.getLogger(__name__)

# After so many an event is passed over, or it would block all that follow.
_MOST_REFUSALS = 5


class WebhookReceiver:
    def __init__(self, client: Client, webhook: Webhook, stop: threading.Event) -> None:
        check_kinds(webhook.kinds)
        self.batch = 200 if webhook.form == "slack" else 1
        self._client = client
        self._webhook = webhook
        self._endpoint = Endpoint(client.settings, webhook, stop)
        self._refusals = 0
        # Events that were refused together. Each is posted alone, so that only the one at fault is lost.
        self._suspects: set[str] = set()

    def deliver(self, events: Sequence[Event]) -> Event:
        webhook = self._webhook
        passes = self._client.event_filter(
            webhook.kinds, webhook.entities, webhook.watchlists, webhook.min_weight
        )
        wanted = list(filter(passes, events))
        if not wanted:
            return events[-1]
        posted, message = self._gather(wanted[:1] if wanted[0].id in self._suspects else wanted)
        try:
            self._endpoint.post(posted[-1].id, message)
        except (Later, Gone) as failure:
            if not (isinstance(failure, Refused) and self._gives_up(posted)):
                WEBHOOK_POSTS.labels("failed").inc()
                raise
            WEBHOOK_POSTS.labels("refused").inc()
            log.error("%s It keeps refusing event %s, which is passed over.", failure, posted[0].id)
        else:
            WEBHOOK_POSTS.labels("delivered").inc()
        self._refusals = 0
        self._suspects.discard(posted[0].id)
        return posted[-1]

    def _gather(self, events: list[Event]) -> tuple[list[Event], object]:
        """The first events that go into one post, and its body."""
        if self._webhook.form != "slack":
            return events[:1], events[0]
        lines = slack.fitting(event.summary(names=20) for event in events)
        return events[: len(lines)], slack.message(lines)

    def _gives_up(self, refused: list[Event]) -> bool:
        if len(refused) > 1:
            self._suspects = {event.id for event in refused}
            return False
        self._refusals += 1
        return self._refusals >= _MOST_REFUSALS
