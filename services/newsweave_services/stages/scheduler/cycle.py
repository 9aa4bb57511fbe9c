"""One cycle of the scheduler: expire, learn, mine, publish, and bring the watchlists up to date.

Each part does at once what the latest articles make urgent, and a little of what it had put off. So a cycle
costs what has changed, and idle cycles finish the rest. A thorough cycle puts nothing off.
"""

import logging
import threading
import time
from dataclasses import dataclass, field
from functools import cached_property

from newsweave import metrics
from newsweave.live.upkeep import Upkeep
from newsweave.mining.communities.methods import check_method
from newsweave.publishing.publisher import Publisher
from newsweave.publishing.run import Overtaken
from newsweave.settings import Settings
from newsweave.store import Store
from newsweave_services.runtime.retry import Stopped
from newsweave_services.stages.scheduler.lease import Lease
from newsweave_services.stages.scheduler.mirror import Mirror, Replaced
from newsweave_services.stages.scheduler.saved import SavedIndex
from newsweave_services.stages.scheduler.teacher import Teacher

log = logging.getLogger(__name__)

_RETRY_SECONDS = 0.1
# A cycle that none will follow is thorough, unless the window has this many articles for each that changed.
_ARTICLES_PER_CHANGE, _FEW_CHANGES = 20, 250
# The index is saved after this much work, and at most once in so many times what saving takes.
_UNSAVED_SECONDS, _WORK_PER_SAVE = 30, 30


@dataclass
class _State:
    """All that one cycle hands to the next. It can be made again from the store."""

    publisher: Publisher
    mirror: Mirror = field(default_factory=Mirror)

    def __post_init__(self) -> None:
        self.teacher = Teacher(self.mirror.index)


class Cycle:
    def __init__(self, store: Store, settings: Settings, *, stop: threading.Event | None = None) -> None:
        check_method(settings.mining_method)
        self._store, self._settings = store, settings
        self._stop = stop or threading.Event()
        self._lease = Lease(store, settings.lease_seconds)
        self._upkeep = Upkeep(store, settings)
        self._saved = SavedIndex(settings)
        self._unsaved_seconds = self._saving_seconds = 0.0

    def run(self, *, wait: bool = True) -> bool:
        """Make the published communities current, as a command does that then ends. Says whether it did.

        While another scheduler is in a cycle this waits for its turn, or without `wait` gives up.
        """
        while not (done := self._attempt(last=True)) and wait and not self._stop.wait(_RETRY_SECONDS):
            pass
        return done

    def step(self) -> bool:
        """One of the cycles that follow each other. False if it is another scheduler's turn."""
        done = self._attempt(last=False)
        if done and self._unsaved_seconds > max(_UNSAVED_SECONDS, _WORK_PER_SAVE * self._saving_seconds):
            self.save()
        return done

    def read_ahead(self) -> None:
        """Do now the reading that the next cycle would start with. It needs no lease."""
        mirror = self._state.mirror
        # Only a cycle gives back the room of what went, so a standby that has read twice over starts anew.
        if mirror.changes > 2 * len(mirror.index) + _FEW_CHANGES:
            self._state = _State(Publisher(self._settings))
        self._read()

    def save(self) -> None:
        """Leave the state for the next scheduler on this machine."""
        if self._unsaved_seconds and self._state.mirror.epoch:
            started = time.perf_counter()
            self._saved.save(self._state, self._state.mirror.epoch)
            self._unsaved_seconds, self._saving_seconds = 0.0, time.perf_counter() - started

    @cached_property
    def _state(self) -> _State:
        state: _State = self._saved.load(self._store.articles.log.epoch()) or _State(
            Publisher(self._settings)
        )
        if not state.publisher.fits(self._settings):
            state.publisher = Publisher(self._settings)
        return state

    def _attempt(self, *, last: bool) -> bool:
        if self._stop.is_set() or not self._lease.hold():
            return False
        try:
            self._cycle(last=last)
        except Overtaken:
            log.warning("Another scheduler took over during this cycle; its result was dropped.")
            return False
        except Stopped:
            return False
        finally:
            self._lease.release()
        return True

    def _cycle(self, *, last: bool) -> None:
        started, store, communities = time.perf_counter(), self._store, self._store.communities
        previous = communities.run()
        with self._lease.renewing():
            store.rules.configure(self._settings.aliases, self._settings.ignore)
            store.expire()
            self._read()
            thorough = self._is_thorough(last=last)
            taught = self._state.teacher.teach(store, thorough=thorough)
            if last and not thorough:
                store.recount()
            self._read()
            mirror, publisher, index = self._state.mirror, self._state.publisher, self._state.mirror.index
            publication = publisher.prepare(store, index, index.touched.entities, previous, thorough=thorough)
        if publication is None:
            communities.confirm(store.clock())
        elif self._lease.hold() and communities.publish(publication, after=previous, owner=self._lease.owner):
            publisher.stored()
        else:
            raise Overtaken
        with self._lease.renewing():
            self._upkeep.run(
                {index.entities.texts[each] for each in index.touched.entities}, thorough=thorough
            )
        index.take_touched()
        index.tidy()
        if publication or taught or mirror.changes:
            self._unsaved_seconds += time.perf_counter() - started
        mirror.changes = 0
        if publication:
            metrics.MINING_SECONDS.observe(time.perf_counter() - started)

    def _is_thorough(self, *, last: bool) -> bool:
        """With as many changes as articles, as at a first start, there is nothing to save by putting off."""
        changes, articles = self._state.mirror.changes, len(self._state.mirror.index)
        return articles <= (_ARTICLES_PER_CHANGE * max(changes, _FEW_CHANGES) if last else changes)

    def _read(self) -> None:
        while True:
            try:
                return self._state.mirror.read(self._store, self._stop)
            except Replaced:
                self._state = _State(Publisher(self._settings))
