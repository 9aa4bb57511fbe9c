"""Expanding watchlists, and choosing those whose news has changed enough to need it."""

from collections.abc import Callable, Collection, Mapping
from statistics import fmean

from newsweave.live.news import StoredNews
from newsweave.mining.expansion.question import Question, Reason
from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.watchlists import Basis, Definition, Revision, State

SEED_SCORE = 1.0

# A list is due when this share of its people's news has changed. Less waits for a cycle with time to spare.
DUE = 0.05
_MEMBERS_FOLLOWED = 100
# Expansion reads a famous name's newest articles, so a change is weighed against at most so many.
_RECENT = 100


class Refresher:
    def __init__(self, store: Store, settings: Settings) -> None:
        self._store = store
        self._skipped = settings.mining_skip_types
        self.news = StoredNews(store)

    def redefine(self, name: str, change: Callable[[Definition | None], Definition | None]) -> int:
        """Change a watchlist and expand it, or remove it if `change` gives None. Returns how many events.

        `change` is asked again if another process changed the watchlist meanwhile.
        """
        notes: list[tuple[Basis, dict[str, Reason]]] = []

        def revision(former: State | None) -> Revision:
            definition = change(former.definition if former else None)
            if definition is None:
                return None, []
            state, basis, reasons = self._expanded(former, definition)
            notes.append((basis, reasons))
            before = former.members if former else state.members
            joined = [entity for entity in state.members if entity not in before]
            left = [entity for entity in before if entity not in state.members]
            return state, self._store.watchlists.moves(name, joined, left[::-1])

        state, events = self._store.watchlists.revise(name, revision)
        if state:
            self._store.watchlists.annotate(name, *notes[-1])
        return len(events)

    def refresh(self, name: str) -> int:
        return self.redefine(name, lambda definition: definition)

    def staleness(self, touched: Collection[str] = ()) -> dict[str, float]:
        """For each list whose news has changed, by what share. The touched entities are remembered.

        A change in an entity's number of articles can be seen at any time. That articles came and as many
        went is known only from its being touched, which counts as one article.
        """
        watchlists, stale = self._store.watchlists, {}
        bases = watchlists.bases()
        for name, definition in watchlists.definitions().items():
            seeds = definition.seed_ids()
            if (basis := bases.get(name)) is None:
                stale[name] = 1.0
                continue
            then = dict.fromkeys(seeds, 0) | basis.counts
            now = dict(zip(then, self._store.names.article_counts(list(then)), strict=True))
            if churn := _share({entity: entity in touched for entity in then}, then, seeds):
                basis = Basis(basis.counts, basis.churn + churn)
                watchlists.annotate(name, basis)
            drift = _share({entity: abs(now[entity] - then[entity]) for entity in then}, then, seeds)
            seed_came_or_went = any(bool(now[seed]) != bool(then[seed]) for seed in seeds)
            stale[name] = max(drift, basis.churn, float(seed_came_or_went))
        return {name: share for name, share in stale.items() if share}

    def _expanded(
        self, former: State | None, definition: Definition
    ) -> tuple[State, Basis, dict[str, Reason]]:
        # Near misses stay only as the news moves; after the user's own change the list is drawn afresh.
        staying = former.members if former and former.definition == definition else {}
        definition = self._store.watchlists.locate(definition, self._store.rules.current())
        ids = definition.seed_ids()
        counts = dict(zip(ids, self.news.article_counts(ids), strict=True))
        seeds = [seed for seed in ids if counts[seed]]
        answer = self.news.expand(
            Question(
                seeds,
                definition.excluded_ids(),
                method=definition.method,
                types=definition.types,
                skipped=self._skipped,
                beta=definition.beta,
            )
        )
        found = [*answer.members, *(member for member in answer.near if member.entity in staying)]
        followed = [member.entity for member in found[:_MEMBERS_FOLLOWED]]
        counts.update(zip(followed, self.news.article_counts(followed), strict=True))
        members = dict.fromkeys(seeds, SEED_SCORE) | {member.entity: member.score for member in found}
        reasons = {member.entity: member.reason for member in found if member.reason}
        return State(definition, members), Basis(counts), reasons


def _share(changed: Mapping[str, int], counts: Mapping[str, int], seeds: Collection[str]) -> float:
    """The mean share of an entity's articles that changed. The seeds together weigh as much as the rest."""
    shares: dict[bool, list[float]] = {}
    for entity, count in counts.items():
        if count:
            shares.setdefault(entity in seeds, []).append(min(changed[entity] / min(count, _RECENT), 1))
    return fmean(map(fmean, shares.values())) if shares else 0.0
