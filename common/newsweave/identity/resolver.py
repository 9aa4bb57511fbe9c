"""The context decides: what one id stands for, judged from the window alone.

Every candidate gets odds: those that the two names give, times those that their articles give. Being nobody
else has odds of one. A candidate that holds most of the total wins.
"""

import zlib
from bisect import insort
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from newsweave import names
from newsweave.entities import ORG, PERSON, PLACE, slug_of, type_of
from newsweave.identity import candidates, scans
from newsweave.identity.candidates import CERTAIN, LIKELY, likeness, parts
from newsweave.identity.evidence import MOST_ODDS, Evidence, remember
from newsweave.identity.junk import junk_odds
from newsweave.index.columns import Pairs, grown
from newsweave.index.wording import ACRONYM, COMPANY, GLUED, LOCATED, NATIONAL, POSSESSIVE, RUNS_ON
from newsweave.languages.english.mentions import IN_EVERY_COUNTRY
from newsweave.languages.english.names import GENERATIONS
from newsweave.names import Words

# The share of the odds at which a decision is made, and the least at which it is worth a user's look.
SURE, DOUBTFUL = 0.7, 0.25
# A short form is weighed against this many fuller names, the commonest.
_MOST_BEARERS = 12
# A name is well known beside another when it has this many times the articles.
_WELL_KNOWN = 4
# A body's name is a short form only if fuller names explain this share of its articles.
_IN_USE = 0.3
# About this share of the articles on a place say that something is in it.
_LOCATED = 0.4


class Verdict(NamedTuple):
    """`parent` is the id itself, another that it joins, or zero for nobody."""

    parent: int
    # A short form is settled for each article, and its parent is only the first guess.
    short: bool = False
    # The nearest miss: its probability, the id that it would join or zero, and why.
    doubt: tuple[float, int, str] | None = None


@dataclass
class Bearers:
    """Who goes by a short form. The numbers are articles that can be expected to use it so."""

    uses: dict[int, float]
    # The expected articles that mean someone else, whom no article names in full.
    unknown: float


def hashed(keys: Iterable[str]) -> list[int]:
    return [zlib.crc32(key.encode(errors="replace")) for key in keys]


class Resolver:
    def __init__(self, evidence: Evidence, offered: Pairs) -> None:
        self.evidence, self._offered, self._ids = evidence, offered.arrays(), evidence.ids
        self._counts = grown(evidence.index.by_name.counts, len(self._ids))
        self._bearers: dict[int, Bearers] = {}

    def judge(self, name: int) -> Verdict:
        evidence, (kind, words) = self.evidence, parts(self._ids[name])
        if kind not in candidates.RESOLVED_TYPES:
            return Verdict(name)
        if not evidence.articles(name) and not evidence.meanings(name):
            return Verdict(0, short=kind == PERSON and len(words) == 1)
        if mended := self._mended(name):
            return Verdict(mended)
        surname = kind == PERSON and len(words) == 1
        odds = dict(self._other_types(name)) | ({} if surname else self._weighed(name))
        odds |= {whole: CERTAIN} if (whole := self._with_its_s(name)) else {}
        other, probability = self._best(odds, name)
        if probability >= SURE:
            return Verdict(other)
        if self._is_clipped(name):
            bearers = self.bearers(name)
            usual, share = self._best({each: use / bearers.unknown for each, use in bearers.uses.items()})
            # "Queen Ada" may well be no other Ada.
            titled = words != names.words_of(self._ids[name])
            return Verdict(name if titled else usual if share >= SURE else 0, short=True)
        junk, sign = junk_odds(evidence, name, self.bearers(name).uses)
        if (junk := junk / (1 + junk)) >= SURE:
            return Verdict(0)
        doubt = max((junk, 0, sign), (probability, other, "the names are alike"))
        return Verdict(name, doubt=doubt if doubt[0] >= DOUBTFUL else None)

    def related(self, name: int) -> set[int]:
        """The ids whose verdict may turn on this one."""
        ids, entity = self._ids, self._ids[name]
        kind = type_of(entity)
        shorts = (self.evidence.number(names.id_of(kind, short)) for short in candidates.short_forms(entity))
        letters = candidates.letters_key(entity)
        variants = (
            each
            for each in self._found(candidates.asks(entity))
            if each != name and (likeness(entity, ids[each]) or candidates.letters_key(ids[each]) == letters)
        )
        return {*variants, *shorts} - {0, name}

    def bearers(self, short: int) -> Bearers:
        if (found := self._bearers.get(short)) is None:
            found = remember(self._bearers, short, self._find_bearers(short))
        return found

    def _find_bearers(self, short: int) -> Bearers:
        evidence = self.evidence
        kind, words = parts(self._ids[short])
        usage = evidence.usage(short)
        initials = usage.share(ACRONYM) >= 0.5
        words = (names.letters(words),) if initials and len(words) > 1 else words
        shares = self._likeliest(kind, words, initials=initials)
        uses = {full: share * evidence.articles(full) for full, share in shares.items()}
        for full, articles in evidence.meanings(short).items():
            if type_of(self._ids[full]) == kind:
                uses[full] = uses.get(full, 0) + articles * (1 if kind == PERSON else 2)
        uses = {full: uses[full] for full in sorted(uses, key=self._ids.__getitem__) if uses[full]}
        return Bearers(uses, 0.5 + 0.15 * usage.articles)

    def _likeliest(self, kind: str, words: Words, *, initials: bool) -> dict[int, float]:
        """The names that most articles would shorten to these words, each with the share that would."""
        ids, count = self._ids, self._counts.item
        best: list[tuple[float, str, int, float]] = []
        for rare in False, True:
            found = scans.paired(self._offered, *hashed([candidates.short_key(kind, words, rare=rare)]))
            if len(found) > 1:
                found = found[np.argsort(-self._counts[found])]
            # Thousands may share a given name, and only the commonest of them can get a place.
            for full in found.data:
                if (
                    len(best) == _MOST_BEARERS
                    and candidates.most_share(kind, rare=rare) * count(full) < -best[-1][0]
                ):
                    break
                share = (initials or words[0] in ids[full]) and candidates.short_forms(ids[full]).get(words)
                if share and (share < candidates.RARE) == rare:
                    insort(best, (-share * count(full), ids[full], full, share))
                    del best[_MOST_BEARERS:]
        return {full: share for *_, full, share in best}

    def _found(self, keys: Iterable[str]) -> list[int]:
        """In the order of their ids, so that sums do not depend on the order of arrival."""
        found = {name for key in hashed(keys) for name in scans.paired(self._offered, key).tolist()}
        return sorted(found, key=self._ids.__getitem__)

    def _weighed(self, name: int) -> dict[int, float]:
        """The candidates of the same type, with their odds."""
        odds: dict[int, float] = {}
        for other, proposed in self._proposals(name):
            odds[other] = max(odds.get(other, 0), proposed)
        for other, proposed in odds.items():
            if self._outranks(other, name) and DOUBTFUL / MOST_ODDS < proposed < 5 * MOST_ODDS:
                company = self._company(name, other)
                # A body is in many kinds of news, and its offshoots are in the same ones.
                odds[other] *= company if type_of(self._ids[name]) == PERSON else company**0.4
        return odds

    def _proposals(self, name: int) -> Iterator[tuple[int, float]]:
        """Candidates with the odds that the names give."""
        evidence, entity = self.evidence, self._ids[name]
        kind, own = parts(entity)
        bearers = self.bearers(name)
        yield from ((full, use / bearers.unknown) for full, use in bearers.uses.items())
        for other in self._found(candidates.asks(entity)):
            if other != name and (odds := likeness(entity, self._ids[other])) and self._outranks(other, name):
                odds = CERTAIN if self._with_its_s(other) == name else odds
                yield other, odds / (1 + self._claims(other, name))
        # A long name joins a commoner short one if it is what that stands for, and articles go on to use it.
        for words, expected in candidates.short_forms(entity).items() if kind != PERSON else ():
            short = evidence.number(names.id_of(kind, words))
            if short and self._outranks(short, name) and name in (uses := self.bearers(short).uses):
                # The Harwick Supreme Court is not the Supreme Court, though its articles call it that.
                if words != own[-len(words) :] or evidence.usage(name).share(COMPANY) >= 0.5:
                    expected += 2 * evidence.meanings(short).get(name, 0) / (evidence.articles(name) + 1)
                yield short, LIKELY * expected**2 * self._share(name, uses) ** 2

    def _with_its_s(self, name: int) -> int:
        """The tagger reads the shop Tarn's as something of Tarn's. Returns the shop, or zero."""
        if self.evidence.usage(name).share(POSSESSIVE) < 0.8:
            return 0
        return self.evidence.number(f"{ORG}:{slug_of(self._ids[name])}s")

    def _claims(self, plain: int, name: int) -> float:
        """How far other people, who cannot be this one, fit a plainer name: two Eli Vances with initials."""
        ids, articles = self._ids, self.evidence.articles
        if type_of(ids[name]) != PERSON or len(ids[plain]) >= len(ids[name]):
            return 0
        others = (each for each in self._found(candidates.asks(ids[plain])) if each not in (plain, name))
        rivals = [
            each
            for each in others
            if likeness(ids[each], ids[plain]) >= LIKELY and not likeness(ids[each], ids[name])
        ]
        if not (claimed := sum(map(articles, rivals))):
            return 0
        return MOST_ODDS**2 * (claimed / (claimed + articles(name) + articles(plain))) ** 2

    def _other_types(self, name: int) -> Iterator[tuple[int, float]]:
        """The same words under a type that has more votes."""
        entity, evidence = self._ids[name], self.evidence
        kind, words = type_of(entity), names.words_of(entity)
        usage = evidence.usage(name)
        for other in self._found([candidates.letters_key(entity)]):
            if other == name:
                continue
            other_kind, other_words = type_of(self._ids[other]), names.words_of(self._ids[other])
            # A handle runs a name's words together.
            handle = other_kind == PERSON and other_words != words == ("".join(other_words),)
            if not (handle or (other_kind != kind and other_words == words)):
                continue
            # Dallas Corp is not the city.
            if self._outranks(other, name) and usage.share(COMPANY) < 0.5:
                lead = self._votes(other) / (self._votes(name) - 0.5)
                if PLACE in (kind, other_kind) and (len(words) == 1 or other_kind != PERSON):
                    # Teams and firms share the names of places, and their company too.
                    # But a place where nothing ever happens is none.
                    expected = _LOCATED * len(usage.sample) if kind == PLACE else 0
                    nowhere = (1 + expected) / (1 + usage.with_cue(LOCATED))
                    yield other, 2.5 * (lead / 4) ** 2 * max(nowhere, 1)
                elif len(other_words) > 1:
                    yield other, 2.5 * lead**2
                else:
                    uses = self.bearers(other).uses
                    like = max([other, *uses], key=lambda each: uses.get(each, evidence.articles(each)))
                    yield other, lead / 2 * self._company(name, like)

    def _mended(self, name: int) -> int:
        """The name inside a span that is glued to the next word, or that runs on."""
        evidence, entity = self.evidence, self._ids[name]
        kind, words, usage = type_of(entity), names.words_of(entity), evidence.usage(name)
        if kind == PLACE or len(words) < 2 or usage.with_cue(COMPANY):
            return 0
        if kind == PERSON and usage.share(GLUED) > 0.5:
            for unglued in candidates.unglued_names(words):
                inner = evidence.number(names.id_of(PERSON, unglued))
                if inner and self._outranks(inner, name):
                    return inner
        runs_on = usage.share(RUNS_ON) > 0.5
        for before, middle, after in candidates.inner_names(entity):
            if inner := evidence.number(names.id_of(kind, middle)):
                if runs_on and not before and len(middle) > 1 and len(middle[-1]) > 1:
                    return inner
                well_known = evidence.articles(inner) >= _WELL_KNOWN * max(usage.articles, 1)
                if well_known and self._is_debris(name, before, inner, after):
                    return inner
        return 0

    def _is_debris(self, name: int, before: Words, inner: int, after: Words) -> bool:
        """Whether the words around a well-known name fail to make another name of it."""
        evidence, (kind, words) = self.evidence, parts(self._ids[inner])
        if kind == PERSON:
            # A further word may be a married name or a second surname, which articles would then use alone.
            last = evidence.number(names.id_of(PERSON, after[-1:])) if after else 0
            own = last and name in evidence.meanings(last)
            whole = len(words) > 1 and min(map(len, (words[0], words[-1]))) > 1
            return whole and not own and GENERATIONS.isdisjoint(after) and self._company(name, inner) >= 1
        # "The Vance Treasury" is the Treasury under Vance, and "the Harwick Treasury" another body.
        person = evidence.number(names.id_of(PERSON, before)) if len(before) == 1 and not after else 0
        return (
            bool(person)
            and self._votes(person) >= _WELL_KNOWN**2 * self._votes(name)
            and (len(words) > 1 or evidence.usage(inner).share(ACRONYM) >= 0.5)
        )

    def _is_clipped(self, name: int) -> bool:
        """Whether a name is mostly a piece of others, rather than the whole of its own."""
        evidence, (kind, words), bearers = self.evidence, parts(self._ids[name]), self.bearers(name)
        usage = evidence.usage(name)
        if kind == PERSON and len(words) == 1:
            # A plural is a family.
            one = evidence.number(f"{PERSON}:{words[0].removesuffix('s')}")
            family = one and self._votes(one) > _WELL_KNOWN * self._votes(name)
            return bool(family) or sum(bearers.uses.values()) > 0.1 * usage.articles
        if kind != ORG or usage.with_cue(COMPANY):
            return False
        if len(words) < 3 and words[-1] in IN_EVERY_COUNTRY and usage.with_cue(NATIONAL) > 1:
            return True
        if sum(bearers.uses.values()) < _IN_USE * usage.articles:
            return False
        return sum(map(evidence.articles, bearers.uses)) >= usage.articles > 0

    def _company(self, name: int, other: int) -> float:
        sample = self.evidence.usage(name).sample
        return self.evidence.company(sample, other, name) if sample else 1

    def _best(self, odds: dict[int, float], above: int = 0) -> tuple[int, float]:
        """The likeliest candidate, and the probability that it or another spelling of it is meant.

        One that ranks below `above` can only be a rival. If it is right, its own verdict will join the two.
        """
        eligible = [other for other in odds if not above or self._outranks(other, above)]
        if not eligible:
            return 0, 0
        best = max(eligible, key=lambda other: (round(odds[other], 6), self._ids[other]))
        agreeing = [other for other in eligible if self._agree(other, best)]
        rivals = sum(odds[other] for other in odds if not self._agree(other, best))
        own = sum(odds[other] for other in agreeing)
        best = max((each for each in agreeing if odds[each] >= min(odds[best], LIKELY)), key=self._rank)
        return best, round(own / (1 + own + rivals), 6)

    def _share(self, name: int, uses: dict[int, float]) -> float:
        return sum(use for other, use in uses.items() if self._agree(other, name)) / sum(uses.values())

    def _agree(self, one: int, other: int) -> bool:
        first, second = self._ids[one], self._ids[other]
        if one == other or likeness(first, second) or parts(first)[1] == parts(second)[1]:
            return True
        shorter, longer = sorted((first, second), key=len)
        return candidates.short_forms(longer).get(parts(shorter)[1], 0) >= 0.3

    def _votes(self, name: int) -> float:
        return max(self.evidence.articles(name) + self.evidence.index.by_written.count(name), 1)

    def _outranks(self, one: int, other: int) -> bool:
        if type_of(self._ids[one]) != type_of(self._ids[other]):
            return self._votes(one) > self._votes(other)
        return self._rank(one) > self._rank(other)

    def _rank(self, name: int) -> tuple[float, int, str]:
        """The entity takes the id of its commonest name, with a handicap for initials and titles."""
        entity, usage = self._ids[name], self.evidence.usage(name)
        kind, words = parts(entity)
        poor = (
            usage.share(ACRONYM) >= 0.5
            or words != names.words_of(entity)
            or (kind == PERSON and len(words[0]) == 1)
        )
        return usage.articles / (4.01 if poor else 1), -len(entity), entity
