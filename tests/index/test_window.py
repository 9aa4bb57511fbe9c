import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from newsweave.index.window import Index
from newsweave.records import Mention, Record, Sentence

NAMES = st.lists(st.sampled_from("ABCDE"), max_size=4)
STEPS = st.lists(st.tuples(st.sampled_from("wxyz"), st.none() | NAMES, st.sampled_from("ABC")), max_size=30)


def record(article, names):
    mentions = [Mention(f"person:{name}", 3 * n, 3 * n + 1) for n, name in enumerate(names)]
    sentences = [Sentence(", ".join(names), mentions)]
    return Record(
        id=article, published=ord(article), fetched=0, names={}, sentences=sentences, terms={article: 1}
    )


def put(index, article, names, ignored):
    index.put([record(article, names)], [[None if name == ignored else name for name in names]])


def contents(index):
    return {
        "articles": {
            index.id_of(article): (
                [
                    (index.entities.texts[row["name"]], index.entities.texts[row["entity"]])
                    for row in index.mentions[article]
                ],
                [index.words.texts[term] for term in index.terms[article]],
            )
            for article in index.present()
        },
        "postings": {
            (kind, text): (sorted(map(index.id_of, postings[number])), postings.counts[number])
            for kind, postings in enumerate((index.by_name, index.by_written, index.by_entity))
            for text, number in index.entities.items()
            if postings.count(number)
        },
        "digest": index.digest,
        "size": len(index),
    }


@given(STEPS)
def test_any_history_gives_the_index_of_what_is_left(steps):
    index, fresh, left = Index(), Index(), {}
    for article, names, ignored in steps:
        if names is None:
            index.remove([article])
            left.pop(article, None)
        else:
            put(index, article, names, ignored)
            left[article] = names, ignored
        index.tidy()
    for article in sorted(left):
        put(fresh, article, *left[article])
    assert contents(index) == contents(fresh)


def test_a_recount_touches_entities_and_is_no_turnover():
    index = Index()
    put(index, "w", "AB", "B")
    index.take_touched()
    index.take_turnover()
    put(index, "w", "AB", "")
    touched = index.take_touched()
    assert {index.entities.texts[entity] for entity in touched.entities} == {"A", "B"}
    assert not index.take_turnover().names.any()


def test_lists_and_the_latest_articles():
    index = Index()
    for article in "xzy":
        put(index, article, "AB", "")
    assert [index.id_of(each) for each in index.latest(index.by_entity[index.entities["A"]], 2)] == ["z", "y"]
    owners, rows = index.mentions.of(np.array([2, 0]))
    assert (owners.tolist(), rows["listed"].tolist()) == ([0, 0, 1, 1], [False, True, False, True])
