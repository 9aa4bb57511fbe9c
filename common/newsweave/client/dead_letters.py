"""Dead letters: the messages that a stage could not handle."""

import builtins
from collections.abc import Sequence
from contextlib import suppress

import msgspec

from newsweave.bus import Topic
from newsweave.bus.interface import READERS
from newsweave.client.session import Session
from newsweave.display import moment
from newsweave.errors import BadInput, NewerFormat, NotFound
from newsweave.records import Article, Record, decode
from newsweave.store.dead_letters import Letter


class DeadLetter(msgspec.Struct, frozen=True):
    """`message` is the whole message, with any bytes that are not UTF-8 written as escapes."""

    id: str
    stage: str
    article: str
    reason: str
    time: str
    message: str


class Quarantine:
    """Where ids are taken, each may be a letter's or its article's; None means every letter."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def list(self, *, limit: int | None = None) -> builtins.list[DeadLetter]:
        """Oldest first."""
        return [
            DeadLetter(
                id=letter.id,
                stage=READERS[Topic(letter.topic)],
                article=letter.key,
                reason=letter.reason,
                time=moment(letter.time),
                message=letter.payload.decode(errors="backslashreplace"),
            )
            for letter in self._chosen(None)[:limit]
        ]

    def retry(self, ids: Sequence[str] | None = None) -> int:
        """Put letters back on the topics that they came from, and say how many."""
        letters = self._chosen(ids)
        for letter in letters:
            self._session.bus.publish(Topic(letter.topic), [(letter.key, letter.payload)])
            self._session.store.dead_letters.remove(letter)
        return len(letters)

    def purge(self, ids: Sequence[str] | None = None) -> int:
        """Delete letters for good, and say how many. Their articles are new again if they come back."""
        letters = self._chosen(ids)
        for letter in letters:
            self._release(letter)
            self._session.store.dead_letters.remove(letter)
        return len(letters)

    def _release(self, letter: Letter) -> None:
        store = self._session.store
        with suppress(BadInput, NewerFormat):
            if letter.topic == Topic.ARTICLES:
                store.intake.release([decode(letter.payload, Article)])
            else:
                store.intake.release([decode(letter.payload, Record)])
        # The letter may have been a correction to an article that is still counted.
        store.intake.remember(record for record in store.articles.get([letter.key]) if record)

    def _chosen(self, ids: Sequence[str] | None) -> builtins.list[Letter]:
        letters = self._session.store.dead_letters.all()
        if ids is None:
            return letters
        wanted = {ids} if isinstance(ids, str) else set(ids)
        if unknown := wanted.difference(*((letter.id, letter.key) for letter in letters)):
            raise NotFound(f'There is no dead letter "{min(unknown)}"; `dead-letters list` shows the ids.')
        return [letter for letter in letters if letter.id in wanted or letter.key in wanted]
