"""What a stream of records teaches about its own names, kept current at the cost of what changes.

A name is judged again at once when it appears, goes, or its articles have changed by a good part. The
evidence for the others has shifted a little too, so a slow pass goes over everything whenever a twentieth
of the window has changed. That pass leaves out common names: a close verdict on one would swing with its
newest articles, and each swing would have all its articles counted again.

After a lull in the news there is a pass that leaves out nothing. When it ends with no new article, what is
learned is exactly what a new learner would find, whatever the order of arrival was.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.entities import ORG, type_of
from newsweave.identity import candidates
from newsweave.identity.addresses import MailResolver
from newsweave.identity.boilerplate import judge_passages
from newsweave.identity.evidence import Evidence
from newsweave.identity.learned import Doubt, Learned, Lesson, Reading
from newsweave.identity.resolver import Resolver, hashed
from newsweave.identity.roles import role_of
from newsweave.identity.scans import SOURCED
from newsweave.identity.short_forms import Settler
from newsweave.index.columns import Pairs, Rows, among, distinct, grown
from newsweave.index.window import Index

# A name is judged again when its articles have changed by this share.
_MATTERS = 0.25
# A name is common in more articles than this.
_COMMON = 100
# A name's change is urgent for a related one that has at most this many times its articles.
_SWAYED = 10
# The slow pass takes this many names, or this many articles, at each update.
_PASS_NAMES, _PASS_ARTICLES = 300, 100
# Of the earlier articles that a new verdict unsettles, this many are settled at each update.
_UNSETTLED = 300
# With nothing new to deal with, it goes this many times as fast.
_IDLE_PACE = 3
# It starts when this share of the window has come or gone. Or a trickle of news would keep it going for ever.
_PASS_AFTER = 0.05
# So many updates in a row with no news are a lull.
LULL = 60
# An outlet is a source in at least this many articles, and in this share of those that name it.
_OUTLET_ARTICLES, _OUTLET_SHARE = 3, 0.6
_LONGEST_CHAIN = 10
_PASSAGES_AT_ONCE = 1_000_000

# `judged` is the number of articles when it was last judged, and zero for an id that no article has.
# `turnover` is how many of its articles have come or gone since.
# `root` is the end of the chain of parents, and `short` the short form on that chain, or zero.
_NAME = np.dtype(
    [
        *((field, "i4") for field in ("judged", "turnover", "parent", "root", "short", "role")),
        *((field, "?") for field in ("is_short", "is_source", "is_outlet", "is_named")),
    ]
)
# A mention, and the entity that it means. Boilerplate has -1.
_EXCEPTION = np.dtype([("position", "i4"), ("entity", "i4")])


class Learner:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._names = np.zeros(1, _NAME)
        self._offered = Pairs()
        self._boilerplate = np.zeros(0, np.uint32)
        self._exceptions = Rows(_EXCEPTION)
        self._roles: dict[int, str] = {}
        self._doubts: dict[int, Doubt] = {}
        # What the slow pass has yet to reach, and how many articles have come or gone since it began.
        self._names_left, self._articles_left = np.zeros(0, np.intp), np.zeros(0, np.intp)
        self._changes = 0
        # How many idle updates remain before the pass that leaves out nothing. Zero once it has begun.
        self._until_lull = 0
        self._unsettled = np.zeros(0, np.intp)

    def pending(self) -> bool:
        """Whether an update may learn more."""
        turnover = self._index.turnover
        news = bool(turnover.came or turnover.went)
        return news or self._is_passing() or bool(self._until_lull or len(self._unsettled))

    def update(self, *, thorough: bool = False) -> Lesson:
        """Take the index's turnover, and return what may have changed. `thorough` puts nothing off."""
        index, turnover = self._index, self._index.take_turnover()
        self._names = grown(self._names, len(index.entities.texts))
        news = bool(turnover.came or turnover.went)
        self._changes += len(turnover.came) + len(turnover.went)
        thorough = thorough or len(index) <= _PASS_ARTICLES
        unsettled = self._find_boilerplate(turnover.passages)
        turnover.passages.clear()
        due, articles = self._register(turnover.names), set(turnover.came)
        inexact = news or self._until_lull > 0
        self._until_lull = 0 if thorough else LULL if news else max(self._until_lull - 1, 0)
        if (inexact and not self._until_lull) or (self._is_outdated() and not self._is_passing()):
            self._names_left, self._articles_left = np.flatnonzero(self._names["judged"]), index.present()
            self._changes = 0
        pace = len(self._names) + len(index) if thorough else 1 if news else _IDLE_PACE
        others, self._names_left = np.split(self._names_left, [pace * _PASS_NAMES])
        if not len(self._names_left):
            passed, self._articles_left = np.split(self._articles_left, [pace * _PASS_ARTICLES])
            articles.update(passed.tolist())
        resolver = MailResolver(Evidence(index, self._boilerplate), self._offered)
        if self._until_lull:
            others = np.union1d(others, self._swayed_by(due, resolver))
            others = others[~self._stands(others)]
        names = distinct(np.append(due, others))
        self._judge(names.data, resolver)
        moved = self._follow_chains(self._with_descendants(names))
        if len(articles) < len(index):
            unsettled |= self._unsettled_by(moved)
        unsettled -= articles
        waiting = np.append(np.array(sorted(unsettled), np.intp), self._unsettled)
        # The latest first, so that a common name's articles do not hold up all others.
        waiting = waiting[np.sort(np.unique(waiting, return_index=True)[1])]
        now, self._unsettled = np.split(waiting, [pace * _UNSETTLED])
        articles.update(now.tolist())
        settled = self._settle(
            sorted(each for each in articles if index.articles["key"][each]), turnover.came, resolver
        )
        changed = distinct(np.append(names, moved)).tolist()
        return Lesson(
            self._learned(changed, settled),
            [index.entities.texts[name] for name in changed],
            sorted(turnover.went.union(map(index.id_of, settled))),
        )

    def learned(self) -> Learned:
        """Everything, as of the last update."""
        articles = np.flatnonzero(self._exceptions.lengths)
        present = articles[self._index.articles["key"][articles] > 0]
        return self._learned(np.flatnonzero(self._names["judged"]).tolist(), present.tolist())

    def _is_outdated(self) -> bool:
        return self._changes > _PASS_AFTER * len(self._index)

    def _is_passing(self) -> bool:
        return bool(len(self._names_left) or len(self._articles_left))

    def _find_boilerplate(self, touched: bytearray) -> set[int]:
        """Returns the articles with a passage that has become boilerplate, or has ceased to be."""
        passages, found = distinct(np.frombuffer(touched, np.uint32)), list[int]()
        for step in np.array_split(passages, 1 + len(passages) // _PASSAGES_AT_ONCE):
            found += judge_passages(self._index, step)
        before = self._boilerplate
        self._boilerplate = np.union1d(before[~among(before, passages)], np.array(found, np.uint32))
        return set(self._index.by_passage.find(np.setxor1d(before, self._boilerplate))[1].tolist())

    def _register(self, turnover: NDArray[np.int32]) -> NDArray[np.intp]:
        """Note which ids have come and gone. Returns those whose articles have changed enough to matter."""
        index, touched = self._index, np.flatnonzero(turnover)
        self._names["turnover"][touched] += turnover[touched]
        named = grown(index.by_name.counts, len(turnover))[touched]
        written = grown(index.by_written.counts, len(turnover))[touched]
        now, then = named + written, self._names["judged"][touched]
        came_or_went = (now == 0) | (then == 0)
        self._names["judged"][touched[came_or_went]] = now[came_or_went]
        for name, present in zip(touched[came_or_went].data, now[came_or_went].data, strict=True):
            keys = hashed(candidates.offers(index.entities.texts[name]))
            (self._offered.add if present else self._offered.remove)(keys, name)
        matters = abs(now - then) > _MATTERS * then
        return np.asarray(touched[matters | (self._names["is_named"][touched] != (named > 0))])

    def _swayed_by(self, names: NDArray[np.intp], resolver: Resolver) -> NDArray[np.intp]:
        """The related names whose verdicts these are frequent enough to change."""
        judged = self._names["judged"].item
        swayed = {
            other
            for name in names.tolist()
            for other in resolver.related(name)
            if judged(other) <= _SWAYED * max(judged(name), self._index.by_name.count(name), 1)
        }
        return np.array(list(swayed), np.intp)

    def _stands(self, names: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Whether each is a common name whose verdict can wait."""
        rows = self._names[names]
        stranded = (rows["root"] == names) & (rows["parent"] != names)
        # An article that is replaced counts as it goes and as the next comes.
        steady = rows["turnover"] <= 2 * _MATTERS * rows["judged"]
        return np.asarray((rows["judged"] > _COMMON) & steady & ~stranded)

    def _judge(self, names: Iterable[int], resolver: Resolver) -> None:
        index = self._index
        for name in names:
            evidence, row = resolver.evidence, self._names[name]
            self._roles.pop(name, None)
            self._doubts.pop(name, None)
            row["judged"] = index.by_name.count(name) + index.by_written.count(name)
            row["is_named"], row["turnover"] = bool(index.by_name.count(name)), 0
            if not row["judged"]:
                row["parent"], row["is_short"], row["is_source"] = 0, False, False
                continue
            row["parent"], row["is_short"], doubt = verdict = resolver.judge(name)
            usage = evidence.usage(name)
            enough = max(_OUTLET_ARTICLES, _OUTLET_SHARE * len(usage.sample))
            row["is_source"] = type_of(evidence.ids[name]) == ORG and usage.with_cue(SOURCED) >= enough
            if verdict.parent == name and (role := role_of(evidence, name)):
                self._roles[name] = role
            if doubt and usage.articles > 1:
                probability, other, reason = doubt
                kind: Any = "merge" if other else "ignore"
                self._doubts[name] = Doubt(kind, round(probability, 2), reason, evidence.ids[other])

    def _with_descendants(self, names: NDArray[np.intp]) -> NDArray[np.intp]:
        parents, found = self._names["parent"].astype(np.intp), np.zeros(len(self._names), bool)
        while len(names):
            found[names] = True
            names = np.flatnonzero(found[parents] & ~found)
        return np.flatnonzero(found)

    def _follow_chains(self, own: NDArray[np.intp]) -> NDArray[np.intp]:
        """Lead these ids to the end of their parents. Returns those that are now counted differently."""
        names, is_short, judged = self._names, self._names["is_short"], self._names["judged"]

        def parents_of(ids: NDArray[Any]) -> NDArray[Any]:
            # An id whose parent has just left the window stands for itself until it is judged again.
            parents = names["parent"][ids]
            return np.where((judged[ids] > 0) & (parents > 0) & (judged[parents] == 0), ids, parents)

        roots, shorts = parents_of(own), np.where(is_short[own], own, 0)
        moving = np.flatnonzero((roots != own) & (roots > 0))
        for _ in range(_LONGEST_CHAIN):
            at = roots[moving]
            shorts[moving] = np.where((shorts[moving] == 0) & is_short[at], at, shorts[moving])
            roots[moving] = parents_of(at)
            moving = moving[roots[moving] != at]
        # Verdicts from different times can make a circle, whose members then stay apart.
        roots[moving] = own[moving]
        outlets, before = names["is_source"][roots], names[own]
        names["root"][own], names["short"][own], names["is_outlet"][own] = roots, shorts, outlets
        moved = (roots != before["root"]) | (shorts != before["short"]) | (outlets != before["is_outlet"])
        return np.asarray(own[moved], np.intp)

    def _unsettled_by(self, moved: NDArray[np.intp]) -> set[int]:
        """The articles that have a moved id, or an exception that leads to one."""
        index = self._index
        articles: set[int] = set()
        for name in moved.tolist():
            articles.update(index.by_name[name].tolist(), index.by_written[name].tolist())
            if self._names["root"][name] != name:
                articles.update(index.by_entity[name].tolist())
        return articles

    def _settle(self, articles: list[int], new: set[int], resolver: Resolver) -> list[int]:
        """Returns the articles whose exceptions may differ from the stored ones."""
        changed = []
        root, short = self._names["root"].item, self._names["short"].item
        settler = Settler(resolver, root, short)
        for article in articles:
            boilerplate, meant = settler.settle(article)
            found = sorted([*((position, -1) for position in boilerplate), *meant.items()])
            if article in new or found != self._exceptions[article].tolist():
                self._exceptions[article] = found
                changed.append(article)
        if self._exceptions.waste() > 0.5:
            self._exceptions.compact()
        return changed

    def _learned(self, names: list[int], articles: list[int]) -> Learned:
        ids, rows = self._index.entities.texts, self._names[names]
        named = np.array(names, np.intp)[rows["is_named"]]
        roots = zip(named.tolist(), self._names["root"][named].tolist(), strict=True)
        return Learned(
            aliases={ids[name]: ids[root] for name, root in roots if root != name},
            outlets=frozenset(ids[name] for name in named[self._names["is_outlet"][named]].tolist()),
            readings={
                self._index.id_of(each): self._reading(each)
                for each in articles
                if self._exceptions.lengths[each]
            },
            roles={ids[name]: self._roles[name] for name in names if name in self._roles},
            doubts={ids[name]: self._doubts[name] for name in names if name in self._doubts},
        )

    def _reading(self, article: int) -> Reading:
        ids, reading = self._index.entities.texts, Reading(int(self._index.articles["digest"][article]))
        for position, entity in self._exceptions[article].tolist():
            (reading.boilerplate if entity < 0 else reading.meant.setdefault(ids[entity], [])).append(
                position
            )
        return reading
