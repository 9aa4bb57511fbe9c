"""Each recurring entity's ties: the few others that are most like it.

An article that names two entities gives them a point, a second if they share a sentence, and more if they
are listed together, as in "A, B and C". Their similarity is

    (points - points expected by chance) / sqrt(articles of one * articles of the other)

shrunk when it rests on few articles. Someone who is named beside everybody is therefore like nobody.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.index.columns import Numbers
from newsweave.index.window import Index
from newsweave.index.wording import ASIDE
from newsweave.mining.communities.cast import Cast
from newsweave.mining.graph.partition import TIE, as_ties, strongest_ties
from newsweave.records import LIST_SIZE

TIES = 15
# An entity is judged by this many of its articles, the newest. So a hub costs no more than any other, and
# is placed by its present company.
SAMPLE = 200

_SENTENCE_POINTS, _LIST_POINTS = 1, 4
# A similarity that rests on this many articles is halved.
_DOUBT = 5
# Chance is reckoned as if there were this many more articles, as a handful may all be about one story.
_UNSEEN = 100
_MENTIONS_AT_ONCE = 500_000


def ties_of(index: Index, cast: Cast, entities: Numbers) -> NDArray[Any]:
    """The ties from these entities to recurring ones. Those of each add up to one."""
    found, samples, mentions = [np.zeros(0, TIE)], [], 0
    for end, entity in enumerate(entities.tolist(), 1):
        samples.append(index.latest(index.by_entity[entity], SAMPLE))
        mentions += int(index.mentions.lengths[samples[-1]].sum())
        if mentions >= _MENTIONS_AT_ONCE or end == len(entities):
            found.append(_ties(index, cast, entities[end - len(samples) : end], samples))
            samples, mentions = [], 0
    return np.concatenate(found)


def subjects(mentions: NDArray[Any]) -> NDArray[np.int32]:
    """The entity of each mention, but zero for those who have no part in the story."""
    return np.asarray(mentions["entity"] * (mentions["cues"] & ASIDE == 0))


def sentence_numbers(owners: Numbers, mentions: NDArray[Any]) -> NDArray[np.int64]:
    """For the mentions of some articles, as the index gives them, a number for each sentence."""
    starts = np.ones(len(owners), bool)
    starts[1:] = (owners[1:] != owners[:-1]) | (mentions["sentence"][1:] != mentions["sentence"][:-1])
    return np.asarray(np.cumsum(starts) - 1)


def _ties(index: Index, cast: Cast, entities: Numbers, samples: list[Numbers]) -> NDArray[Any]:
    sizes = np.array([len(each) for each in samples])
    first, second, shared, points = _meetings(index, cast, entities, samples)
    ours, theirs = (cast.articles[each].astype(float) for each in (entities[first], second))
    beyond_chance = points * ours / sizes[first] - ours * theirs / (len(index) + _UNSEEN)
    similarity = beyond_chance / np.sqrt(ours * theirs) * shared / (shared + _DOUBT)
    ties = as_ties(entities[first], second, similarity)[similarity > 0]
    # By the keys of both, or all the names of a long list would choose the same few.
    return strongest_ties(ties, TIES, cast.keys[ties["source"]] * cast.keys[ties["target"]])


def _meetings(index: Index, cast: Cast, entities: Numbers, samples: list[Numbers]) -> tuple[Any, ...]:
    """Positions in `entities`, the others in their samples, and the articles and points of each such pair."""
    position_of = np.repeat(np.arange(len(entities)), [len(each) for each in samples])
    owners, mentions = index.mentions.of(np.concatenate(samples))
    named = subjects(mentions)
    is_self = named == entities[position_of][owners]
    with_self = (np.bincount(owners, is_self) > 0)[owners]
    others = np.flatnonzero(with_self & ~is_self & (cast.articles[named] >= cast.least))

    def beside_self(runs: Numbers) -> NDArray[Any]:
        """In a run as long as a team sheet, being in it together counts for less."""
        closeness = (np.bincount(runs, is_self) > 0) * LIST_SIZE / np.maximum(np.bincount(runs), LIST_SIZE)
        return np.asarray(closeness[runs[others]])

    points = 1 + _SENTENCE_POINTS * beside_self(sentence_numbers(owners, mentions))
    points += _LIST_POINTS * beside_self(np.cumsum(~mentions["listed"]))
    width = len(cast.articles)
    meetings, meeting_of = np.unique(owners[others] * width + named[others], return_inverse=True)
    best = np.zeros(len(meetings))
    np.maximum.at(best, meeting_of, points)
    pairs, pair_of = np.unique(position_of[meetings // width] * width + meetings % width, return_inverse=True)
    # In sixteenths, whose sums do not depend on the order of the articles.
    return *np.divmod(pairs, width), np.bincount(pair_of), np.bincount(pair_of, np.round(16 * best) / 16)
