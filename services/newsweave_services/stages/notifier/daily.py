"""Posting the brief to a webhook, each day at its set time."""

import hashlib
import logging
import re
import threading
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import msgspec

from newsweave.client import Client
from newsweave.errors import BadInput, NotFound
from newsweave.metrics import WEBHOOK_POSTS
from newsweave.periodic import every
from newsweave.periods import DAY
from newsweave.settings import Webhook
from newsweave_services.stages.notifier import slack
from newsweave_services.stages.notifier.endpoint import Endpoint, Refused
from newsweave_services.stages.notifier.relay import Courier, Gone, Later

log = logging.getLogger(__name__)

_SCHEDULE = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?: +(\S+))?", re.ASCII)
# After an outage one brief covers the gap, but no more of it than this.
_LONGEST = 7 * DAY


def last_due(schedule: str, now: float) -> float:
    """The latest time, up to `now`, at which a clock showed the time of day of "07:30 Europe/London"."""
    match = _SCHEDULE.fullmatch(schedule.strip())
    if not match:
        raise BadInput(f'A webhook\'s brief is "{schedule}"; write it as "07:30" or "07:30 Europe/London".')
    try:
        zone = ZoneInfo(match[3]) if match[3] else UTC
    except (KeyError, ValueError, OSError):
        raise BadInput(
            f'A webhook\'s brief names "{match[3]}", which is no time zone like Europe/London.'
        ) from None
    today, at = datetime.fromtimestamp(now, zone).date(), time(int(match[1]), int(match[2]), tzinfo=zone)
    times = (datetime.combine(today - timedelta(back), at).timestamp() for back in range(3))
    return next(each for each in times if each <= now)


def daily_briefs(client: Client, stop: threading.Event) -> list["DailyBrief"]:
    """One for each watchlist of each webhook that asks. Raises `BadInput` for a setting that is wrong."""
    found = []
    for webhook in dict.fromkeys(each for each in client.settings.webhooks if each.brief):
        if webhook.kinds or webhook.entities or webhook.min_weight:
            raise BadInput(
                "A webhook with `brief` gets no events, so it takes no `kinds`, `entities` or `min_weight`. "
                "To get both, list its url twice."
            )
        last_due(webhook.brief, client.store.clock())
        found += [DailyBrief(client, webhook, name, stop) for name in webhook.watchlists or ("",)]
    return found


class DailyBrief(Courier):
    """The time of the last brief is kept in the store, so no other scheduler sends it again."""

    def __init__(self, client: Client, webhook: Webhook, watchlist: str, stop: threading.Event) -> None:
        key = msgspec.json.encode([webhook.url, webhook.brief, watchlist])
        super().__init__(client, f"brief-{hashlib.sha256(key).hexdigest()[:16]}", stop)
        self._client, self._webhook, self._watchlist = client, webhook, watchlist
        self._endpoint = Endpoint(client.settings, webhook, stop)

    def _deliver(self, block: float) -> bool:
        due = last_due(self._webhook.brief, self._store.clock())
        last = self._store.briefs.last(self._name, otherwise=due)
        if last >= due:
            self._stop.wait(block)
            return False
        try:
            with every(self._lease_seconds / 4, self._hold):
                self._post(max(last, due - _LONGEST), due)
        except (Refused, NotFound) as failure:
            # Tomorrow's may do better; this one would fail in the same way again.
            WEBHOOK_POSTS.labels("refused").inc()
            log.error("%s Today's brief is passed over.", failure)
        except (Later, Gone):
            WEBHOOK_POSTS.labels("failed").inc()
            raise
        else:
            WEBHOOK_POSTS.labels("delivered").inc()
        self._store.briefs.advance(self._name, due)
        return True

    def _post(self, start: float, end: float) -> None:
        since, until = (datetime.fromtimestamp(each, UTC) for each in (start, end - 1))
        brief = self._client.brief(since=since, until=until, watchlist=self._watchlist)
        as_json = {"kind": "brief", **msgspec.structs.asdict(brief)}
        self._endpoint.post(
            f"{self._name}-{end:.0f}", slack.brief(brief) if self._webhook.form == "slack" else as_json
        )
