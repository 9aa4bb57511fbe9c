from newsweave.store.feeds import Mark, Subscription
from tests.support.waiting import eventually


def subscribe(store, *ids):
    return store.feeds.add([Subscription(id=feed, url=f"https://{feed}") for feed in ids])


def claim(store, owner, seconds=600, per_host=10, held=()):
    return [feed.id for feed in store.feeds.claim(owner, seconds, 10, per_host, held)]


def test_a_leased_feed_goes_to_nobody_else_even_if_added_again(store):
    subscribe(store, "a/1")
    assert claim(store, "first") == ["a/1"]

    subscribe(store, "a/1")

    assert claim(store, "second") == []


def test_a_crawler_that_lost_its_lease_can_change_nothing(store):
    subscribe(store, "a/1")
    [feed] = store.feeds.claim("slow", 0.01, 10, 10, [])
    eventually(lambda: claim(store, "second"))
    feed.articles = 7

    assert not store.feeds.save("slow", feed, {"key": Mark("v", 0)}, next_in=0)
    assert store.feeds.renew("slow", 600, ["a/1"]) == set()
    store.feeds.release("slow", ["a/1"])
    assert (store.feeds.all()[0].articles, store.feeds.marks("a/1"), claim(store, "third")) == (0, {}, [])


def test_one_host_cannot_fill_a_crawler(store):
    subscribe(store, "a/1", "a/2", "a/3", "b/1")

    assert claim(store, "one", per_host=2, held=["a/0"]) == ["a/1", "b/1"]


def test_adding_again_keeps_what_is_known(store):
    subscribe(store, "a/1")
    [feed] = store.feeds.claim("one", 600, 10, 10, [])
    feed.articles = 7
    store.feeds.save("one", feed, {"key": Mark("v", 0)}, next_in=600)

    subscribe(store, "a/1")

    assert (store.feeds.all()[0].articles, store.feeds.marks("a/1")) == (7, {"key": Mark("v", 0)})


def test_a_removed_feed_leaves_nothing_and_frees_its_spellings(store):
    subscribe(store, "a/1")
    store.feeds.move("a/1", "b/1")
    assert subscribe(store, "b/1") == ["a/1"]

    store.feeds.remove("a/1")

    assert store.connection.redis.keys("nw:feed*") == []


def test_a_shorter_pause_does_not_end_a_longer_one(store):
    store.feeds.pause("a", 600)
    store.feeds.pause("a", 1)
    store.feeds.pause("b", 600, pages_only=True)

    assert store.feeds.paused_for("a", page=True) > 400
    assert store.feeds.paused_for("b", page=True) > 400
    assert store.feeds.paused_for("b") == 0
