"""The live state equals a recount of the stored records under the current rules."""

import threading
from collections import Counter
from itertools import combinations

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from newsweave.corrections import Merge
from newsweave.rules import Rules
from newsweave.store import Store
from newsweave.store.audit import audit
from tests.support import histories
from tests.support.news import record

writes = st.one_of(
    st.tuples(st.just("apply"), st.lists(histories.records(), min_size=1, max_size=4)),
    st.tuples(st.just("retract"), st.lists(histories.articles, min_size=1, max_size=2)),
    st.tuples(st.just("repeat"), st.none()),
)
rule_changes = st.one_of(
    st.tuples(st.just("correct"), histories.corrections),
    st.tuples(st.just("undo"), st.integers(0, 5)),
    st.tuples(st.just("learn"), histories.learned),
    st.tuples(st.just("recount"), st.none()),
)
on_one_server = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=80)


def play(store, steps):
    """Run the steps on the store, and on a model of it: the records that it should hold, and the rules."""
    store.connection.redis.flushall()
    held, corrections, learned, last = {}, [], None, []
    for action, value in steps:
        if action in ("apply", "repeat"):
            last = value or last
            store.articles.apply(last)
            for new in last:
                held[new.id] = max(held.get(new.id, new), new, key=lambda each: (each.fetched, each.digest))
        elif action == "retract":
            store.articles.retract(value)
            held = {article: each for article, each in held.items() if article not in value}
        elif action == "learn":
            store.rules.learn(learned := value)
        elif action == "recount":
            store.recount()
        else:
            corrections = (
                [*corrections, value]
                if action == "correct"
                else corrections[:value] + corrections[value + 1 :]
            )
            store.rules.correct(lambda _, now=corrections: now)
    return held, Rules(learned, corrections=corrections)


def assert_equals_recount(store, held, rules):
    store.recount()
    expected = Counter(
        pair
        for each in held.values()
        for sentence in rules.resolve(each).sentences
        for pair in combinations(sorted({mention.entity for mention in sentence.mentions}), 2)
    )
    assert {(a, b): count for a, b, count in store.graph.edges()} == expected
    assert {each.id: each for each in store.articles.scan()} == held
    assert store.graph.sizes().articles == len(held.keys() - rules.forgotten)
    assert audit(store, repair=False) == []


@on_one_server
@given(st.lists(writes, max_size=10))
def test_any_order_of_apply_repeat_and_retract(store, steps):
    assert_equals_recount(store, *play(store, steps))


@on_one_server
@given(
    st.lists(histories.records(), min_size=3, max_size=6),
    st.lists(writes | rule_changes, min_size=4, max_size=14),
)
def test_any_sequence_of_articles_rules_and_undos(store, first, steps):
    assert_equals_recount(store, *play(store, [("apply", first), *steps]))


@on_one_server
@given(st.lists(histories.records(), min_size=4, max_size=6), histories.learned, histories.learned)
def test_any_change_in_what_was_learned(store, first, earlier, later):
    assert_equals_recount(store, *play(store, [("learn", earlier), ("apply", first), ("learn", later)]))


@on_one_server
@given(st.lists(writes | rule_changes, max_size=8))
def test_retracting_everything_leaves_no_key_of_the_graph(store, steps):
    play(store, steps)
    store.articles.retract(histories.ARTICLES)
    store.recount()
    assert set(store.connection.redis.keys("nw:graph:*")) <= {"nw:graph:log:head", "nw:graph:log:removed"}


def test_updaters_and_corrections_may_run_at_once(store):
    news = [record(f"n{i}", f"[Ada Vance] met [Guest {i % 7}] and [A Vance].") for i in range(300)]

    def update():
        for start in range(0, len(news), 5):
            store.articles.apply(news[start : start + 5])

    updaters = [threading.Thread(target=update) for _ in range(2)]
    for updater in updaters:
        updater.start()
    merge = [Merge("person:ada-vance", ("person:a-vance",))]
    for turn in range(21):
        store.rules.correct(lambda _, turn=turn: [] if turn % 2 else merge)
        store.recount()
    for updater in updaters:
        updater.join()
    assert_equals_recount(store, {each.id: each for each in news}, Rules(corrections=merge))


def test_another_process_finishes_a_correction_that_was_cut_short(store, settings):
    store.articles.apply([record(f"n{i}", "[Ada Vance] met [Bo Lind] and [B Lind].") for i in range(250)])
    store.rules.correct(lambda _: [Merge("person:bo-lind", ("person:b-lind",))])
    other = Store(settings)
    assert other.recount() == 250
    assert list(other.graph.edges()) == [("person:ada-vance", "person:bo-lind", 250)]
    other.close()
