"""Keeping the stored rules equal to what the scheduler has learned, by writing only the difference."""

import secrets

from newsweave.identity.learning import Learner
from newsweave.index.window import Index
from newsweave.store.rules import StoredRules


class Teacher:
    def __init__(self, index: Index) -> None:
        self._learner = Learner(index)
        # The store's mark when it last held just what the learner knows.
        self._mark: str | None = None

    def teach(self, rules: StoredRules, *, thorough: bool) -> bool:
        """Learn from what the index has gained and lost. Returns whether the stored rules changed."""
        found, learner = rules.mark(), self._learner
        in_step = found == self._mark
        if in_step and not learner.pending():
            return False
        # If what follows fails, the next call compares everything.
        self._mark, mark = None, secrets.token_hex(8)
        lesson = learner.update(thorough=thorough)
        changed = rules.revise(lesson, mark) if in_step else rules.learn(learner.learned(), mark)
        self._mark = mark if changed else found
        return changed
