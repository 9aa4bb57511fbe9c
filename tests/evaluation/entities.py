"""Credits are not relationships: where outlets and photo agencies rank among the entities of us-news-2022.

The outlets are a model-labelled list, made by reading the corpus's best-connected entities with credits
counted. It is for scoring only: the product has no such list.
"""

from collections import Counter

from newsweave.entities import PLACE, slug_of, type_of
from newsweave.rules import Rules
from tests.support import corpora
from tests.support.figures import Figure
from tests.support.loaded import learned_from

OUTLETS = (
    *("cnn", "ap", "associated-press", "reuters", "afp", "getty", "usa-today", "bbc", "guardian"),
    *("new-york-times", "washington-post", "wall-street-journal", "bloomberg", "fox-news", "nbc", "espn"),
)


def is_outlet(entity):
    return any(f"{slug_of(entity)}-".startswith(f"{outlet}-") for outlet in OUTLETS)


def best_connected(records):
    """People and organisations, with their numbers of neighbours."""
    edges = {pair for record in records for pair in record.pairs()}
    return Counter(entity for edge in edges for entity in edge if type_of(entity) != PLACE).most_common()


def measure():
    records = corpora.records("us-news-2022")
    counted = best_connected(map(Rules(learned_from(records)).resolve, records))
    for name, ranking, goal in (
        ("with credits counted", best_connected(records), None),
        ("as counted", counted, 0),
    ):
        ranks = [(rank, *pair) for rank, pair in enumerate(ranking, 1) if is_outlet(pair[0])]
        yield Figure(
            f"Outlets among the ten best-connected entities, {name}",
            sum(rank <= 10 for rank, _, _ in ranks),
            at_most=goal,
            detail="; ".join(
                f"{entity} is no. {rank} with {degree} neighbours" for rank, entity, degree in ranks[:3]
            ),
        )
