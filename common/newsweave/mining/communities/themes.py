"""What a community is about: its theme terms and the sentences that show it best."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from newsweave.entities import slug_of
from newsweave.mining.communities.coverage import HALF_LIFE, Coverage
from newsweave.mining.graph.cover import Cover, entries_at

THEME_TERMS = 6

_CANDIDATES = 4 * THEME_TERMS
_EVIDENCE_HALF_LIFE = 2 * HALF_LIFE
_ENDINGS = ("ings", "ship", "ing", "ies", "ers", "ial", "ed", "es", "er", "ic", "s", "e", "y")


def themes(coverage: Coverage) -> list[list[int]]:
    """The numbers of each community's terms, the most telling first.

    A term scores p * log(1 + p / q) for being used with frequency p in the community and q everywhere. Use is
    measured twice: in the sentences that tie members together, and in their articles as a whole.
    """
    news = coverage.news
    everywhere = np.bincount(news.sentence_of_pair, news.weights, len(news.article_of_sentence))
    in_sentences = _distinctive(
        coverage.sentences(news.weights[coverage.pairs.indices]), everywhere, news.sentence_terms
    )
    scores = in_sentences + _distinctive(coverage.shares, news.present.astype(float), news.article_terms)
    return [_best_terms(coverage, scores, group) for group in range(len(coverage.cover))]


def sentence_scores(coverage: Coverage, centrality: NDArray[np.float64], terms: list[list[int]]) -> Any:
    """For each community and sentence, the logarithm of its worth as evidence.

    The best names central members and uses the theme's terms, in a recent article mostly about the community.
    """
    news, cover, pairs = coverage.news, coverage.cover, coverage.pairs.tocoo()
    standing = csr_array((np.sqrt(centrality), cover.nodes, cover.roles.indptr), cover.roles.shape)
    first, second = (entries_at(standing, pairs.row, ends[pairs.col]) for ends in (news.first, news.second))
    crowd = np.bincount(news.sentence_of_pair)[news.sentence_of_pair[pairs.col]]
    scores = coverage.sentences(first * second / crowd**0.75)
    groups, articles = scores.tocoo().row, news.article_of_sentence[scores.indices]
    on_theme = news.sentence_terms[scores.indices].multiply(
        Cover.from_groups(terms, len(news.terms)).having()[groups]
    )
    worth = scores.data * entries_at(coverage.shares, groups, articles) * (1 + on_theme.sign().sum(axis=1))
    scores.data = np.log2(worth) + news.published[articles] / _EVIDENCE_HALF_LIFE
    return scores


def title(names: Sequence[str], *, width: int = 48) -> str:
    """The leading members, three of them if they fit.

    >>> title(["Ada Vance", "Kestrel Bank", "Tom Reyes", "Ines Okafor"])
    'Ada Vance, Kestrel Bank and Tom Reyes'
    """
    if len(names) >= 3 and len(three := f"{names[0]}, {names[1]} and {names[2]}") <= width:
        return three
    return " and ".join(names[:2])


def _distinctive(weights: Any, everywhere: NDArray[Any], terms: Any) -> Any:
    used = csr_array(weights @ terms)
    within = used.data / np.repeat(weights.sum(axis=1), np.diff(used.indptr))
    usual = (everywhere @ terms)[used.indices] / everywhere.sum()
    used.data = within * np.log1p(within / usual)
    return used


def _best_terms(coverage: Coverage, scores: Any, group: int) -> list[int]:
    """Leaves out the members' own names, and other forms of a word already chosen."""
    news, row = coverage.news, slice(scores.indptr[group], scores.indptr[group + 1])
    terms, values = scores.indices[row], scores.data[row].round(9)
    good = values >= np.sort(values)[-_CANDIDATES:][:1]
    numbers = terms[good].tolist()
    candidates = zip((-values[good]).tolist(), map(news.terms.__getitem__, numbers), numbers, strict=True)
    names = (slug_of(news.entities[node]) for node in coverage.cover.members(group).tolist())
    taken, chosen = {word for name in names for word in name.split("-")}, []
    for _, term, number in sorted(candidates):
        if term not in taken and _stem(term) not in taken:
            taken.add(_stem(term))
            chosen.append(number)
            if len(chosen) == THEME_TERMS:
                break
    return chosen


def _stem(term: str) -> str:
    return next((term.removesuffix(end) for end in _ENDINGS if term[3:].endswith(end)), term)
