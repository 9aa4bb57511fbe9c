from concurrent.futures import ThreadPoolExecutor

import pytest

from newsweave import Client
from newsweave.bus import Topic
from newsweave.errors import Unavailable
from newsweave.records import Article, decode
from newsweave.store.seen import Source
from newsweave.store.swap import Swap
from tests.support.copies import OTHER_STORY, STORY, TRIMMED

URL = "https://tern.example/vance"


@pytest.fixture
def sent(client):
    """Gives the articles that were published since it was last called."""
    consumer = client.bus.subscribe(Topic.ARTICLES, "test")

    def since():
        deliveries = consumer.poll(1000, 0.01)
        consumer.commit()
        return [decode(delivery.payload, Article) for delivery in deliveries]

    return since


def outcomes(client, *articles):
    return [receipt.outcome for receipt in client.submit(articles)]


def traces(client):
    redis = client.store.connection.redis
    return {
        key: client.store.connection.binary.dump(key)
        for key in redis.keys("nw:seen:*") + redis.keys("nw:intake:*")
    }


def test_an_article_is_completed_and_published(client, sent):
    [receipt] = client.submit([Article(text=STORY, url=URL + "?utm_source=feed")])
    [article] = sent()
    assert receipt.accepted
    assert (article.id, article.url, article.text) == (receipt.id, URL, STORY)
    assert article.published == article.fetched > 0
    assert client.store.intake.knows(URL)
    assert client.store.intake.waiting([receipt.id, "other"]) == 1


@pytest.mark.parametrize("together", [True, False])
def test_a_copy_adds_a_source_and_is_not_published(client, sent, together):
    articles = [
        Article(id="first", title="Vance quits", text=STORY, url=URL),
        Article(title="Vance quits", text=STORY, url="http://www.tern.example/vance/#top"),
        Article(title="Bank loses chair", text=STORY, source="Harbour Wire"),
        Article(title="Shock exit", text=f"By Nora Quill\n\n{TRIMMED}", url="https://post.example/1"),
    ]
    receipts = client.submit(articles) if together else [client.submit([each])[0] for each in articles]
    assert [(each.id, each.outcome) for each in receipts] == [("first", "accepted")] + [
        ("first", "duplicate")
    ] * 3
    assert [article.id for article in sent()] == ["first"]
    assert client.store.intake.sources("first") == [
        Source("Harbour Wire", ""),
        Source("post.example", "https://post.example/1"),
    ]


@pytest.mark.parametrize("identity", [{"id": "a"}, {"url": URL}])
def test_a_correction_is_fetched_later_and_keeps_its_first_time(client, sent, identity):
    client.store.clock = lambda: 1000.0
    client.submit([Article(text=STORY, published=500.0, **identity)])
    assert outcomes(client, Article(text=STORY.replace("Monday", "Friday"), **identity)) == ["corrected"]
    first, second = sent()
    assert (second.id, second.published) == (first.id, 500.0)
    assert second.fetched > first.fetched


def test_a_shared_address_does_not_join_different_stories(client):
    home, blog = "https://tern.example/", "https://tern.example/live"
    articles = [Article(text="One.", url=home), Article(text="Two.", url=home)]
    articles += [Article(id="3", text="Three.", url=blog), Article(id="4", text="Four.", url=blog)]
    assert outcomes(client, *articles) == ["accepted"] * 4


def test_a_new_id_for_the_same_page_and_headline_is_a_correction(client):
    client.submit([Article(id="a", title="Vance quits", text="Soon.", url=URL)])
    [receipt] = client.submit([Article(id="b", title="Vance quits", text=STORY, url=URL)])
    assert (receipt.id, receipt.outcome) == ("a", "corrected")


def test_short_texts_are_told_apart_by_their_headlines(client):
    texts = ["", "Qtly div 10 cts vs 10 cts prior", "Subscribe to the Daily Tern to read on."]
    articles = [
        Article(title=title, text=text) for text in texts for title in ("Kestrel pays", "Osprey pays")
    ]
    assert set(outcomes(client, *articles)) == {"accepted"}
    assert set(outcomes(client, *articles)) == {"duplicate"}


def test_form_letters_are_all_kept_and_their_copies_still_caught(client):
    letters = [STORY.replace("Ada Vance", f"Ada Van{letter}") for letter in "abcdefghijkl"]
    assert set(outcomes(client, *(Article(text=text) for text in letters))) == {"accepted"}
    assert set(outcomes(client, *(Article(text=f"By Teo Marsh\n{text}") for text in letters))) == {
        "duplicate"
    }


def test_submitting_everything_again_changes_nothing(client, sent):
    articles = [
        Article(id="a", text=STORY),
        Article(id="b", text=TRIMMED, source="Harbour Wire"),
        Article(id="a", text="The story was withdrawn."),
        Article(id="b", text=OTHER_STORY),
        Article(id="b", text=OTHER_STORY, title="Marsh again"),
    ]
    assert outcomes(client, *articles) == ["accepted", "duplicate", "corrected", "accepted", "corrected"]
    client.store.intake.settle(sent())
    before = traces(client)
    assert set(outcomes(client, *articles)) == {"duplicate"}
    assert (sent(), traces(client)) == ([], before)


def test_what_is_turned_away_has_a_reason_and_leaves_nothing(client, sent):
    client.store.window.set(30)
    receipts = client.submit(
        [
            Article(text=" \u200b"),
            Article(text="word " * 50_000),
            Article(text=STORY, published=1000.0),
            Article(text="La présidente du port a rencontré les pêcheurs lundi pour discuter de la digue."),
        ]
    )
    assert [receipt.outcome for receipt in receipts] == ["empty", "too_long", "expired", "foreign"]
    assert all(receipt.reason and not receipt.accepted for receipt in receipts)
    assert (sent(), traces(client)) == ([], {})


@pytest.mark.parametrize("recovery", ["resend", "submit"])
def test_a_lost_reply_between_seen_and_published_loses_nothing(client, sent, monkeypatch, recovery):
    commit = Swap.commit

    def lose_the_reply(swap):
        commit(swap)
        raise Unavailable("The reply was lost.")

    with monkeypatch.context() as patch:
        patch.setattr(Swap, "commit", lose_the_reply)
        with pytest.raises(Unavailable):
            client.submit([Article(id="a", text=STORY)])
    assert sent() == []
    client.resend(60) if recovery == "resend" else client.submit([Article(id="a", text=STORY)])
    assert [article.text for article in sent()] == [STORY]
    assert client.resend(60) == 0
    assert client.resend(-1) == 1


def test_settling_or_releasing_an_old_version_keeps_its_correction(client, sent):
    client.submit([Article(id="a", text=STORY)])
    client.submit([Article(id="a", text=OTHER_STORY)])
    old, new = sent()
    intake = client.store.intake
    intake.settle([old])
    intake.release([old])
    assert intake.pending() == 1
    assert outcomes(client, Article(text=OTHER_STORY)) == ["duplicate"]
    intake.settle([new])
    assert intake.pending() == intake.waiting(["a"]) == client.resend(-1) == 0


def test_a_released_article_leaves_nothing_and_can_be_sent_again(client, sent):
    client.submit([Article(text=STORY, url=URL), Article(text=TRIMMED, url="https://post.example/1")])
    client.submit([Article(text=OTHER_STORY, url=URL)])
    latest = sent()[-1:]
    client.store.intake.settle(latest)
    client.store.intake.release(latest)
    assert traces(client) == {}
    assert outcomes(client, Article(text=OTHER_STORY, url=URL)) == ["accepted"]


HEADLINE = "Ada Vance sues over harbour lease"


@pytest.mark.parametrize(("order", "second"), [(1, "corrected"), (-1, "duplicate")])
def test_a_bare_headline_and_its_story_are_one_article(client, sent, order, second):
    bare = Article(text="", title=HEADLINE, url="https://search.example/articles/CBMi0")
    both = [bare, Article(text=STORY, title=HEADLINE, url=URL)][::order]

    assert outcomes(client, *both, *both) == ["accepted", second, "duplicate", "duplicate"]
    articles = sent()
    assert (len({article.id for article in articles}), articles[-1].url) == (1, URL)
    client.store.intake.settle(articles[-1:])
    client.store.intake.release(articles[-1:])
    assert traces(client) == {}


@pytest.mark.parametrize(("title", "days"), [(HEADLINE, 7), ("Market report", 0)])
def test_a_headline_that_comes_back_or_says_little_is_another_story(client, title, days):
    bare = Article(text="", title=title, url="https://search.example/1", published=1e9 + days * 86400)

    assert (
        outcomes(client, Article(text=STORY, title=title, url=URL, published=1e9), bare) == ["accepted"] * 2
    )


def test_what_was_seen_is_rebuilt_from_the_records(client, sent):
    versions = [Article(text=OTHER_STORY, url=URL), Article(text=STORY, url=URL)]
    client.submit(versions)
    client.store.connection.redis.delete("nw:seen:articles", "nw:seen:keys")
    client.store.intake.remember(sent())
    assert set(outcomes(client, *versions, Article(text=OTHER_STORY), Article(text=TRIMMED))) == {"duplicate"}


def test_of_several_crawlers_with_one_story_only_one_is_accepted(client):
    def crawl(outlet):
        with Client(client.settings) as own:
            stories = [f"Ada Vance met Bo Lind for the {number}th time." for number in range(40)]
            return [own.submit([Article(text=text, source=outlet)])[0] for text in stories]

    with ThreadPoolExecutor(4) as pool:
        rounds = list(zip(*pool.map(crawl, "abcd"), strict=True))
    assert [sum(receipt.accepted for receipt in receipts) for receipts in rounds] == [1] * 40
    assert {len(client.store.intake.sources(receipts[0].id)) for receipts in rounds} == {3}
