"""The notifier: relays `nw:events` to the Kafka topic and to webhooks, and posts the daily briefs.

Each receiver has its own thread and its own cursor in the store, which moves only after a delivery. So a
crash repeats an event but loses none, and a dead receiver holds up no other.
"""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

from newsweave.client import Client
from newsweave.settings import Settings
from newsweave.store.events import KAFKA, named_webhooks
from newsweave_services.stages.notifier.daily import daily_briefs
from newsweave_services.stages.notifier.relay import Courier, Receiver, Relay, TopicReceiver
from newsweave_services.stages.notifier.webhooks import WebhookReceiver

_RETIREMENT_SECONDS = 7 * 86_400


def run(settings: Settings, stop: threading.Event) -> None:
    """Relay events until `stop` is set. Raises `BadInput` at once if a webhook's settings are wrong."""
    _relay(settings, stop, once=False)
    stop.wait()


def drain(settings: Settings, seconds: float = 15) -> bool:
    """Deliver what is waiting, for a command that is about to end. False if some must wait for a notifier."""
    stop = threading.Event()
    timer = threading.Timer(seconds, stop.set)
    timer.start()
    try:
        return _relay(settings, stop, once=True)
    finally:
        timer.cancel()


def _relay(settings: Settings, stop: threading.Event, *, once: bool) -> bool:
    with Client(settings) as client:
        receivers: dict[str, Receiver] = {
            name: WebhookReceiver(client, webhook, stop) for name, webhook in named_webhooks(settings).items()
        }
        if settings.kafka:
            receivers[KAFKA] = TopicReceiver(client)
        client.store.events.enrol()
        client.store.events.retire(before=time.time() - _RETIREMENT_SECONDS)
        relays: list[Courier] = [Relay(client, name, receiver, stop) for name, receiver in receivers.items()]
        relays += daily_briefs(client, stop)
        with ThreadPoolExecutor(max(1, len(relays)), "notifier") as threads:
            try:
                return all(list(threads.map(lambda relay: relay.run(once=once), relays)))
            except BaseException:
                stop.set()
                raise
