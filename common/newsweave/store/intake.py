"""Articles on their way in.

An article is entered as seen and kept whole in `nw:intake:pending` by one atomic write, and stays there until
it is counted or in dead letters. Whatever happens to the sender in between, it can be sent again.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from newsweave.records import Article, Record, decode, encode
from newsweave.store.connection import Connection
from newsweave.store.seen import HISTORY, Seen, Source, Verdict
from newsweave.store.steps import in_steps
from newsweave.store.swap import Swap, atomically

PENDING = "nw:intake:pending"
# When each pending article was last published; 0 until the bus has confirmed it.
SENT = "nw:intake:sent"

BATCH_SIZE = 200

Item = TypeVar("Item")


class Intake:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._redis = connection.redis

    def admit(self, articles: Sequence[Article]) -> list[tuple[Verdict, Article]]:
        """Judge a batch of completed articles, and keep as pending all that are not copies."""

        def work(swap: Swap) -> list[tuple[Verdict, Article]]:
            judged = Seen(swap).judge(articles)
            for verdict, article in judged:
                if verdict is not Verdict.COPY:
                    swap.set(PENDING, article.id, encode(article))
                    swap.also("ZADD", SENT, "0", article.id)
            return judged

        return atomically(self._connection, work)

    def unsent(self, ids: Sequence[str]) -> list[Article]:
        """Those of these articles that are pending and may never have reached the bus."""
        times = self._redis.zmscore(SENT, ids) if ids else []
        return self._load([article for article, time in zip(ids, times, strict=True) if time == 0])

    def overdue(self, before: float) -> Iterator[list[Article]]:
        """In batches, the pending articles that were last sent before a time, or never."""
        return map(self._load, batches(self._redis.zrangebyscore(SENT, 0, max(before, 0))))

    def mark_sent(self, ids: Iterable[str], time: float) -> None:
        self._redis.zadd(SENT, dict.fromkeys(ids, time), xx=True)

    def settle(self, messages: Iterable[Article | Record]) -> None:
        """These versions are counted, or in dead letters. A later version that is pending stays so."""
        self._in_batches(_settle, messages)

    def pending(self) -> int:
        return int(self._redis.hlen(PENDING))

    def waiting(self, ids: Iterable[str]) -> int:
        """How many of these articles are still pending."""
        return sum(time is not None for batch in batches(ids) for time in self._redis.zmscore(SENT, batch))

    def remember(self, messages: Iterable[Article | Record]) -> None:
        """Know these articles as seen, after a restore or a replay. Cheap for those that already are."""
        self._in_batches(lambda batch, swap: Seen(swap).remember(batch), messages)

    def release(self, messages: Iterable[Article | Record]) -> None:
        """Drop all knowledge of these articles, which expired or were purged, unless since corrected."""
        self._in_batches(lambda batch, swap: Seen(swap).release(batch), messages)

    def knows(self, url: str) -> bool:
        """Whether an article from this address was accepted, with more than a headline."""
        seen = Seen(Swap(self._connection))
        return seen.has_text(seen.article_at(url))

    def article_at(self, url: str) -> str:
        """The id of the first article that was accepted from this address. Empty if there is none."""
        return Seen(Swap(self._connection)).article_at(url)

    def sources(self, article: str) -> list[Source]:
        """The other outlets and addresses that carried an article, in order of arrival."""
        return Seen(Swap(self._connection)).sources(article)

    def sources_of(self, articles: Sequence[str]) -> list[list[Source]]:
        """As `sources`, for many articles in one trip."""
        swap = Swap(self._connection)
        swap.load(HISTORY, articles)
        return list(map(Seen(swap).sources, articles))

    def _load(self, ids: list[str]) -> list[Article]:
        payloads = self._connection.binary.hmget(PENDING, ids) if ids else []
        return [decode(payload, Article) for payload in payloads if payload]

    def _in_batches(
        self, work: Callable[[list[Article | Record], Swap], None], messages: Iterable[Article | Record]
    ) -> None:
        for batch in batches(messages):
            atomically(self._connection, partial(work, batch))


def batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    """Lists short enough for one atomic step not to hold up the server."""
    return in_steps(items, BATCH_SIZE)


def _settle(messages: list[Article | Record], swap: Swap) -> None:
    swap.load(PENDING, [message.id for message in messages])
    for message in messages:
        payload = swap.get(PENDING, message.id)
        if payload and decode(payload, Article).fetched <= message.fetched:
            swap.set(PENDING, message.id, b"")
            swap.also("ZREM", SENT, message.id)
