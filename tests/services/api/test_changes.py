"""The routes that change something: articles, watchlists, feeds, corrections and dead letters."""

from newsweave.bus import Topic
from newsweave.records import Article, decode
from newsweave.store.dead_letters import Letter
from tests.support.served import served
from tests.support.sites import Site, item, rss

STORY = "The harbour board met on Monday and agreed to deepen the channel before the winter."


def test_posted_articles_reach_the_extractors_once(http, client):
    posted = {"text": STORY, "id": 7, "title": None, "published": "2024-05-31T14:00:00+02:00", "extra": 1}
    first = http.post("/api/v1/articles", json=posted)
    assert (first.status_code, first.json()[0]["id"]) == (202, "7")
    again = http.post("/api/v1/articles", json=[posted, {"text": ""}]).json()
    assert [receipt["outcome"] for receipt in again] == ["duplicate", "empty"]
    (delivery,) = client.bus.subscribe(Topic.ARTICLES, "test").poll(10, 0.1)
    article = decode(delivery.payload, Article)
    assert (article.text, article.published) == (STORY, 1_717_156_800)


def test_a_bad_post_is_refused_whole(http, client):
    good = f'{{"text": "{STORY}"}}'
    for body, cause in [
        (f'[{good}, {{"title": "No text"}}]', "1.text"),
        (f'[{good}, {{"text": "x", "published": "soon"}}]', 'Article 2 has "soon"'),
        (f"[{good},", "not valid JSON"),
        (f"[{', '.join([good] * 1001)}]", "at most 1000"),
        ("[" * 100_000, "body"),
    ]:
        response = http.post("/api/v1/articles", content=body, headers={"Content-Type": "application/json"})
        assert response.is_client_error
        assert cause in response.json()["detail"]
    as_form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert "Content-Type" in http.post("/api/v1/articles", content=good, headers=as_form).json()["detail"]
    assert client.status().pending == 0


def test_half_a_character_is_refused_in_a_name_and_dropped_from_an_article(http):
    def post(route, body):
        return http.post(f"/api/v1/{route}", content=body, headers={"Content-Type": "application/json"})

    assert post("corrections/forget", r'{"article": "\ud800"}').status_code == 422
    rules = r'{"format": 1, "rules": [{"kind": "ignore", "entity": "\ud800"}]}'
    assert post("corrections/file", rules).status_code == 400
    assert post("articles", rf'{{"text": "{STORY} \ud83d"}}').json()[0]["outcome"] == "accepted"


def test_posting_waits_for_extractors_that_are_behind(settings, client):
    with served(settings, max_backlog=1) as http:
        assert http.post("/api/v1/articles", json={"text": STORY}).status_code == 202
        refused = http.post("/api/v1/articles", json={"text": "The ferry sailed at noon with a full crew."})
    assert (refused.status_code, "Retry-After" in refused.headers, client.status().pending) == (429, True, 1)


def test_a_watchlist_is_made_read_and_removed(http, news):
    address = "/api/v1/watchlists/The bank"
    made = http.post(address, json={"names": ["Ada Vance", "Tom Reyes", "Nobody Yet"]}).json()
    assert "Ines Okafor" in [member["name"] for member in made["members"]]
    assert http.get(address).json() == made
    assert [(each["seeds"], each["waiting"]) for each in http.get("/api/v1/watchlists").json()] == [(2, 1)]
    assert http.delete(address, params={"name": "Tom Reyes"}).json()[0]["seeds"] == 1
    assert http.delete(address).json() == []
    assert http.get(address).status_code == 404


def test_corrections_take_effect_travel_and_are_undone(http, news, client):
    before = list(client.export())
    made = [
        http.post(f"/api/v1/corrections/{kind}", json=body).json()
        for kind, body in {
            "merge": {"keep": "Ada Vance", "others": ["Tom Reyes"]},
            "ignore": {"name": "Pia Lund"},
            "retype": {"name": "Kit Marlow", "type": "org"},
            "forget": {"article": "loans-0"},
        }.items()
    ]
    corrected = list(client.export())
    assert corrected != before
    assert http.post("/api/v1/corrections/split", json={"name": "Lena Voss"}).status_code == 400
    assert http.get("/api/v1/corrections").json() == made
    exported = http.get("/api/v1/corrections/file").json()
    assert [http.delete(f"/api/v1/corrections/{rule['id']}").json() for rule in made] == made
    assert list(client.export()) == before
    assert len(http.post("/api/v1/corrections/file", json=exported).json()) == 4
    assert list(client.export()) == corrected


def test_feeds_are_added_checked_exported_and_removed_with_their_secrets_unshown(http):
    with Site() as site:
        site.serve("/feed", rss(item(site.url("/one"))))
        assert len(http.post("/api/v1/feeds/check", json={"url": site.url("/feed")}).json()["entries"]) == 1
        url = site.url("/feed?token=hunter2")
    (feed,) = http.post("/api/v1/feeds", json={"urls": [url]}).json()["added"]
    for path in ("/api/v1/feeds", "/feeds", "/metrics"):
        assert "hunter2" not in http.get(path).text
    opml = http.get("/api/v1/feeds/opml").content
    assert http.delete(f"/api/v1/feeds/{feed['id']}").json()["id"] == feed["id"]
    assert http.get("/api/v1/feeds").json() == []
    imported = http.post("/api/v1/feeds/opml", content=opml, headers={"Content-Type": "text/x-opml"}).json()
    assert [each["id"] for each in imported["added"]] == [feed["id"]]


def test_a_request_cannot_name_a_local_file(http, client, tmp_path):
    listed = tmp_path / "feeds.txt"
    listed.write_text("http://127.0.0.1:9/feed\n")
    saved = tmp_path / "saved.xml"
    saved.write_text(rss(item("http://127.0.0.1:9/one")))
    for form in (str, lambda path: path.as_uri()):
        assert http.post("/api/v1/feeds", json={"urls": [form(listed)]}).status_code == 400
        assert http.post("/feeds", data={"url": form(listed)}).status_code == 400
        assert http.post("/api/v1/feeds/check", json={"url": form(saved)}).status_code == 400
    assert client.feeds.list() == []


def test_dead_letters_are_retried_and_purged(http, client):
    for key in "ab":
        client.store.dead_letters.add(
            Letter(topic="articles", key=key, payload=key.encode(), reason="Bad.", time=1.0)
        )
    first, second = (f"/api/v1/dead-letters/{each['id']}" for each in http.get("/api/v1/dead-letters").json())
    assert http.post(f"{first}/retry").json() == {"retried": 1}
    assert http.delete(second).json() == {"purged": 1}
    assert (client.status().dead_letters, client.status().lag["extractor"]) == (0, 1)
