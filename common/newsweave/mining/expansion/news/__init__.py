"""The default expansion on news. It reads a bounded number of articles, however many there are.

Seeds that are scattered over a closed field, such as one sport, ask for that field. Any others ask for the
circle of those who are like them.
"""

from collections.abc import Sequence
from itertools import compress

from newsweave.mining.expansion.news.circle import find_circle
from newsweave.mining.expansion.news.field import find_field
from newsweave.mining.expansion.news.sample import News, Sample
from newsweave.mining.expansion.question import Answer, Question

_MOST_VOTERS = 40
_SEED_ARTICLES = 160


def expand_on_news(news: News, question: Question) -> Answer:
    """The order of the seeds does not matter. Those that are in no article are passed over."""
    seeds, without = _voters(news, question.seeds), _voters(news, question.without)
    if not seeds:
        return Answer()
    sample = Sample(news, lambda entity: question.takes_part(entity) or entity in without)
    sample.read_together(seeds, _SEED_ARTICLES // len(seeds))
    sample.top_up(without, _SEED_ARTICLES // _MOST_VOTERS)
    # An article that was counted a moment ago may be gone by now.
    seeds, without = ([each for each in named if each in sample.counts] for named in (seeds, without))
    if not seeds:
        return Answer()
    return find_field(sample, seeds, without, question) or find_circle(sample, seeds, without, question)


def _voters(news: News, entities: Sequence[str]) -> list[str]:
    ids = sorted(set(entities))
    present = list(compress(ids, news.article_counts(ids)))
    return present[:: -(-len(present) // _MOST_VOTERS) or 1]
