"""The log of changes, by which a copy of the window catches up at the cost of what it missed.

Each article has the number of its last change, so the log is never longer than the window, and a reader
however far behind meets each article once. The numbers add up to a checksum. A reader whose own sum differs
has missed a removal or seen a write that the server then lost, and compares its numbers with the whole log.
"""

from itertools import chain
from typing import NamedTuple

from newsweave.store.connection import Connection
from newsweave.store.graph import ARTICLES
from newsweave.store.steps import in_steps

LOG = "nw:graph:log"
REMOVED = "nw:graph:log:removed"
HEAD = "nw:graph:log:head"
# As in lua/changes.lua.
MODULUS = 1 << 52

_FORMAT_1_LOG = "nw:graph:changes"
_PAGE = 1000


class Changes(NamedTuple):
    """A page of the log. `articles` and `checksum` describe the whole log as it was at that moment."""

    # Another for every data set, and after a restore. Empty until the first article.
    epoch: str
    numbers: dict[str, int]
    removed: list[str]
    cursor: int
    more: bool
    articles: int
    checksum: int


class ChangeLog:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._redis = connection.redis

    def epoch(self) -> str:
        return str(self._redis.hget(HEAD, "epoch") or "")

    def latest(self) -> int:
        """Differs after any change to any article."""
        return int(self._redis.hget(HEAD, "latest") or 0)

    def since(self, cursor: int, limit: int = _PAGE) -> Changes:
        """The articles that were applied, recounted or retracted after a change. Zero is before the first."""
        pipeline = self._redis.pipeline().hgetall(HEAD).zcard(ARTICLES)
        for key in LOG, REMOVED:
            pipeline.zrangebyscore(key, f"({cursor}", "+inf", start=0, num=limit, withscores=True)
        head, articles, stored, removed = pipeline.execute()
        cut = [int(rows[-1][1]) for rows in (stored, removed) if len(rows) == limit]
        end = min(cut, default=int(head.get("latest", 0)))
        return Changes(
            epoch=head.get("epoch", ""),
            numbers={article: int(number) for article, number in stored if number <= end},
            removed=[article for article, number in removed if number <= end],
            cursor=end,
            more=bool(cut),
            articles=articles,
            checksum=int(head.get("checksum", 0)),
        )

    def complete(self) -> None:
        """Enter the articles that the log lacks, as it does all those of a store in format 1."""
        logged, stored = self._redis.pipeline().zcard(LOG).zcard(ARTICLES).execute()
        if logged != stored:
            wrong = chain(self._redis.zdiff([ARTICLES, LOG]), self._redis.zdiff([LOG, ARTICLES]))
            for step in in_steps(wrong, _PAGE):
                self._connection.call("nw_log_again", *step)
        self._redis.unlink(_FORMAT_1_LOG)

    def is_sound(self) -> bool:
        """Whether the numbers add up. Nothing may be written meanwhile."""
        cursor, articles, total = 0, 0, 0
        while True:
            page = self.since(cursor)
            cursor, articles = page.cursor, articles + len(page.numbers)
            total += sum(page.numbers.values())
            if not page.more:
                return (articles, total % MODULUS) == (page.articles, page.checksum)

    def start_anew(self) -> None:
        """Begin another epoch, so that every reader starts from nothing."""
        self._redis.unlink(LOG, REMOVED, HEAD)
        self.complete()
