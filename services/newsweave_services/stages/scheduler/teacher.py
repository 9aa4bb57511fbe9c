"""Keeping the stored rules equal to what the scheduler has learned, by writing only the difference."""

import secrets

from msgspec.structs import replace

from newsweave.identity.learned import NOBODY, Lesson
from newsweave.identity.learning import Learner
from newsweave.index.window import Index
from newsweave.store import Store

_RECOUNTED_BUSY, _RECOUNTED_IDLE = 400, 1200


class Teacher:
    def __init__(self, index: Index) -> None:
        self._index, self._learner = index, Learner(index)
        # The store's mark when it last held just what the learner knows.
        self._mark: str | None = None

    def teach(self, store: Store, *, thorough: bool) -> bool:
        """Learn from what the index has gained and lost, and count by that. Returns whether rules changed.

        What a rule on a common name outdates is counted over several calls, the articles just read first.
        """
        index = self._index
        fresh = [] if thorough else list(map(index.id_of, index.turnover.came))
        changed = self._revise(store, thorough=thorough)
        if thorough:
            store.recount()
        else:
            store.recount(first=fresh, others=_RECOUNTED_BUSY if fresh else _RECOUNTED_IDLE)
        return changed

    def _revise(self, store: Store, *, thorough: bool) -> bool:
        rules = store.rules
        found, learner = rules.mark(), self._learner
        in_step = found == self._mark
        if in_step and not learner.pending():
            return False
        # If what follows fails, the next call compares everything.
        self._mark, mark = None, secrets.token_hex(8)
        lesson = learner.update(thorough=thorough)
        if not in_step:
            del lesson  # Or a first start would hold all that it has learned twice.
            lesson = rules.learned.replacing(learner.learned())
        changed = rules.revise(_sparing_seeds(lesson, store), mark)
        self._mark = mark if changed else found
        return changed


def _sparing_seeds(lesson: Lesson, store: Store) -> Lesson:
    """A name that a user has put on a watchlist is an entity, whatever the stream makes of it."""
    watched = {
        entity
        for definition in store.watchlists.definitions().values()
        for seed in definition.seeds
        for entity in seed.origins
    }
    aliases = lesson.learned.aliases
    spared = {name: alias for name, alias in aliases.items() if alias != NOBODY or name not in watched}
    return replace(lesson, learned=replace(lesson.learned, aliases=spared))
