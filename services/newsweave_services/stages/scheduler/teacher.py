"""Keeping the stored rules equal to what the scheduler has learned, by writing only the difference."""

import secrets

from msgspec.structs import replace

from newsweave.identity.learned import NOBODY, Lesson
from newsweave.identity.learning import Learner
from newsweave.index.window import Index
from newsweave.store import Store


class Teacher:
    def __init__(self, index: Index) -> None:
        self._learner = Learner(index)
        # The store's mark when it last held just what the learner knows.
        self._mark: str | None = None

    def teach(self, store: Store, *, thorough: bool) -> bool:
        """Learn from what the index has gained and lost. Returns whether the stored rules changed."""
        rules = store.rules
        found, learner = rules.mark(), self._learner
        in_step = found == self._mark
        if in_step and not learner.pending():
            return False
        # If what follows fails, the next call compares everything.
        self._mark, mark = None, secrets.token_hex(8)
        lesson = learner.update(thorough=thorough)
        if not in_step:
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
