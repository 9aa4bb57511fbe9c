"""The shortcuts of learning, against the plain code that they must agree with."""

import random

import pytest

from newsweave.entities import type_of
from newsweave.identity.candidates import RARE, most_share, short_forms
from newsweave.identity.scans import newest
from newsweave.index.window import Index
from tests.support.news import record


@pytest.mark.parametrize("limit", [1, 7, 40, 99])
def test_the_newest_articles_are_those_that_the_index_gives(limit):
    chance, index = random.Random(limit), Index()
    records = [record(f"a{n}", "[Ada Vance] spoke.", published=float(chance.randrange(9))) for n in range(60)]
    index.put(records, [[None]] * len(records))
    articles = index.present()
    assert newest(index.articles, articles, limit).tolist() == index.latest(articles, limit).tolist()


@pytest.mark.parametrize(
    "entity",
    [
        "person:ada-lee-vance",
        "person:ben-orr-jr",
        "org:kestrel-bank-group",
        "org:tarn-mills",
        "place:new-port-ellery",
    ],
)
def test_no_short_form_has_more_than_the_share_at_which_the_search_stops(entity):
    shares = short_forms(entity).values()
    assert shares
    assert all(share <= most_share(type_of(entity), rare=share < RARE) for share in shares)
