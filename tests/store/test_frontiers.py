"""The frontiers that the server keeps, against a computation from the records alone."""

import json
import random
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from newsweave.entities import entity_id
from newsweave.mining.expansion import GROWERS
from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.seeds import Seed
from newsweave.store.watchlists import Definition, State
from tests.support.circles import meeting
from tests.support.growers import scipy_surprise
from tests.support.news import record

NAMES = [*(f"person:P{number}" for number in range(7)), "org:Kestrel", "org:Tern", "place:Ellery"]
IDS = [entity_id(*name.split(":")) for name in NAMES]

ARTICLE = st.sampled_from("abcdef")
SENTENCES = st.lists(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4), min_size=1, max_size=3)
SOME_IDS = st.lists(st.sampled_from(IDS), max_size=3, unique=True)
STEP = st.one_of(
    st.tuples(st.just("apply"), st.lists(st.tuples(ARTICLE, SENTENCES), min_size=1, max_size=3)),
    st.tuples(st.just("retract"), st.lists(ARTICLE, min_size=1, max_size=2, unique=True)),
    st.tuples(st.just("watch"), st.sampled_from(GROWERS), SOME_IDS, SOME_IDS, st.booleans()),
    st.tuples(st.just("remove"), st.sampled_from(GROWERS)),
)


def written(article, sentences, fetched=1.0):
    return record(article, *(" ".join(f"[{name}]" for name in each) for each in sentences), fetched=fetched)


def watch(store, grower, seeds, members=(), types=()):
    """Each watchlist is named after its grower."""
    definition = Definition(
        seeds=tuple(Seed(seed, ids=(seed,)) for seed in seeds), method=grower, types=types
    )
    store.watchlists.revise(grower, lambda _: (State(definition, dict.fromkeys(members, 0.5)), []))


def p_of(store, name):
    return json.loads(store.connection.redis.hget("nw:frontiers:growers", name))["p"]


def from_scratch(store, name, state):
    edges = defaultdict(Counter)
    for each in store.articles.scan(resolved=True):
        for (first, second), count in each.pairs().items():
            edges[first][second] += count
            edges[second][first] += count
    inside, scores = set(state.inside()), {}
    for entity, counts in edges.items():
        ties = [count for neighbor, count in counts.items() if neighbor in inside]
        if ties and entity not in inside and entity.startswith(state.definition.types or ("person", "org")):
            scores[entity] = {
                "neighbor-count": len(ties),
                "juxtaposition-count": sum(ties),
                "neighbor-ratio": len(ties) / len(counts),
                "juxtaposition-ratio": sum(ties) / counts.total(),
                "binomial": name == "binomial" and scipy_surprise(len(ties), len(counts), p_of(store, name)),
            }[name]
    return scores


def assert_frontiers_right(store):
    for name, state in store.watchlists.all().items():
        kept = dict(store.connection.redis.zrange(f"nw:watch:{name}:frontier", 0, -1, withscores=True))
        assert kept == pytest.approx(from_scratch(store, name, state), rel=1e-9, abs=1e-9), name
    assert store.watchlists.problems() == []


def random_articles(count):
    chance = random.Random(5)
    names = [f"person:P{number}" for number in range(60)]
    return [
        written(f"a{number}", [chance.sample(names, 3), chance.sample(names, 2)]) for number in range(count)
    ]


def test_after_any_mix_of_changes_each_frontier_equals_a_recount(store):
    @hypothesis_settings(max_examples=30)
    @given(st.lists(STEP, min_size=6, max_size=14))
    def check(steps):
        store.connection.redis.flushall()
        for grower in GROWERS:
            watch(store, grower, IDS[:2])
        for time, (action, *what) in enumerate(steps, 1):
            if action == "apply":
                store.articles.apply([written(article, text, float(time)) for article, text in what[0]])
            elif action == "retract":
                store.articles.retract(what[0])
            elif action == "watch":
                watch(store, *what[:3], types=("person", "place") if what[3] else ())
            else:
                store.watchlists.revise(what[0], lambda _: (None, []))
            assert_frontiers_right(store)
        for grower in GROWERS:
            store.watchlists.revise(grower, lambda _: (None, []))
        assert store.connection.redis.keys("nw:watch*") + store.connection.redis.keys("nw:frontiers*") == []

    check()


def test_several_updaters_that_repeat_each_other_while_the_seeds_change(store, settings):
    articles = random_articles(120)

    def update(seed):
        own, chance = Store(settings), random.Random(seed)
        for article in chance.sample(articles, len(articles)):
            own.articles.apply([article])
            if chance.random() < 0.2:
                own.articles.retract([chance.choice(articles).id])
            if chance.random() < 0.05:
                watch(own, chance.choice(GROWERS), [f"person:p{chance.randrange(60)}" for _ in range(4)])
        own.close()

    for grower in GROWERS:
        watch(store, grower, ["person:p0", "person:p1"])
    with ThreadPoolExecutor(3) as updaters:
        list(updaters.map(update, range(3)))
    assert all(store.watchlists.frontier(grower) for grower in GROWERS)
    assert_frontiers_right(store)


def test_frontiers_carry_on_after_the_server_is_killed(tmp_path):
    settings, articles = Settings.load(data_dir=tmp_path), random_articles(60)
    store = Store(settings)
    for grower in GROWERS:
        watch(store, grower, ["person:p0", "person:p1", "person:p2"])
    store.articles.apply(articles[:40])
    server = psutil.Process(store.connection.redis.info("server")["process_id"])
    server.kill()
    server.wait(60)
    revived = Store(settings)
    try:
        assert revived.watchlists.frontier("binomial")
        assert_frontiers_right(revived)
        revived.articles.apply(articles[20:])
        assert_frontiers_right(revived)
    finally:
        store.close()
        revived.close()


@pytest.mark.parametrize(("inside", "outside", "others"), [(700, 100, 3000), (3, 800, 0), (300, 300, 0)])
def test_the_servers_binomial_score_matches_scipy_on_both_sides_of_the_mean(store, inside, outside, others):
    store.articles.apply([record("a", *(f"[Hub] met [P{number}]." for number in range(inside + outside)))])
    store.articles.apply([record("b", *(f"[Q{number}] spoke." for number in range(max(others, 40))))])
    watch(
        store,
        "binomial",
        [f"person:p{number}" for number in range(inside)],
        [f"person:q{n}" for n in range(40)],
    )
    expected = scipy_surprise(inside, inside + outside, p_of(store, "binomial"))
    assert store.watchlists.frontier("binomial") == [
        ("person:hub", pytest.approx(expected, rel=1e-9, abs=1e-11))
    ]


@pytest.mark.parametrize("grower", GROWERS)
def test_a_change_of_members_keeps_p_and_moves_the_frontier_as_a_recount_would(store, grower):
    store.articles.apply([*random_articles(80), written("x", [["person:P0", "place:Ellery", "person:P9"]])])
    chance, others = random.Random(1), ["place:ellery", *(f"person:p{number}" for number in range(2, 12))]
    watch(store, grower, ["person:p0", "person:p1"], others[:4])
    p = p_of(store, grower)
    for size in 5, 3, 4, 4, 5, 3:
        watch(store, grower, ["person:p0", "person:p1"], chance.sample(others, size))
        assert p_of(store, grower) == p
        assert_frontiers_right(store)


def test_p_is_held_between_revisions(store):
    store.articles.apply([meeting("a", "P0", "P1", "P2", "P3")])
    watch(store, "binomial", ["person:p0"])
    before = store.watchlists.frontier("binomial")
    store.articles.apply([meeting("b", "P4", "P5", "P6", "P7")])
    assert (p_of(store, "binomial"), store.watchlists.frontier("binomial")) == (1 / 4, before)
    store.watchlists.revise("binomial", lambda state: (state, []))
    assert p_of(store, "binomial") == 1 / 8


@pytest.mark.parametrize(
    "damage",
    [
        ("ZADD", "nw:watch:binomial:frontier", 9, "person:p1"),
        ("ZADD", "nw:watch:binomial:frontier", 9, "person:stranger"),
        ("ZREM", "nw:watch:binomial:frontier", "person:p1"),
        ("HSET", "nw:frontiers:ties", "person:p1", '{"binomial": [50, 50]}'),
        ("DEL", "nw:frontiers:ties"),
        ("DEL", "nw:frontiers:growers"),
    ],
)
def test_damage_is_reported_fails_no_write_and_is_mended_by_a_rebuild(store, damage):
    watch(store, "binomial", ["person:p0"])
    store.articles.apply([meeting("a", "P0", "P1", "P2")])
    store.connection.redis.execute_command(*damage)
    (problem,) = store.watchlists.problems()
    assert "binomial" in problem
    store.articles.apply([meeting("b", "P0", "P1", "P3")])
    store.watchlists.rebuild()
    assert_frontiers_right(store)


def test_a_revision_that_was_overtaken_is_made_again(store):
    watch(store, "binomial", ["person:p0"])
    seen = []

    def slow(former):
        seen.append(former.definition.seed_ids())
        if len(seen) == 1:
            watch(store, "binomial", ["person:p1"])
        return former, []

    store.watchlists.revise("binomial", slow)
    assert seen == [["person:p0"], ["person:p1"]]
    assert store.watchlists.get("binomial").inside() == ["person:p1"]
