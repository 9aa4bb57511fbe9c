"""The brief, lists of articles and subjects, as the commands and the routes give them."""

from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from newsweave.feeds.reading import parse_feed
from newsweave.periods import DAY
from tests.support.news import record
from tests.support.served import BANKERS, ROWERS, mine
from tests.support.weeks import FIRST, LAST_DAY, story, weeks

PERIODIC = [
    *([name] for name in ("brief", "articles", "communities", "entities", "export")),
    *([name, "Ada Vance"] for name in ("neighbors", "related", "expand", "facets")),
    ["why", "Ada Vance", "Tom Reyes"],
]
VIEWS = ["/", "/map", "/articles", "/trending", "/entities", "/entities/Ada Vance", "/communities/c1"]
MARKUP = "# *Boat* [sinks](http://127.0.0.1/x) <b>&amp;</b> `at` ![a](b) __sea__ ]]> www.example.org | 1."


def test_the_brief_has_what_is_unusual_before_what_is_usual(client, cli):
    weeks(client).watch.add("boats", ["Pia Lund", "Nora Quill"])
    brief = client.brief(since=LAST_DAY)
    first = brief.communities[0]
    assert (first.id, first.articles) == (client.communities("Kit Marlow")[0].id, 4)
    assert first.headline == "Boat sinks at regatta"
    assert first.usual < 1.5
    assert [(each.name, each.articles) for each in brief.names if each.new] == [("Nora Quill", 3)]
    [tie] = brief.ties
    assert {tie.source.name, tie.target.name} == {"Ada Vance", "Pia Lund"}
    assert tie.evidence.sentence.startswith("Later Pia Lund asked Ada Vance")
    assert "Nora Quill" in [each.name for each in brief.watchlists[0].joined]
    text = cli("brief").out
    assert "Nora Quill (new, 3 articles)" in text
    assert len(text.splitlines()) < 50


def test_a_quiet_day_has_nothing_new_and_the_first_has_no_past(client):
    weeks(client)
    quiet, first = (client.brief(since=day, until=day) for day in ("2024-05-20", "2024-05-01"))
    assert (quiet.articles, quiet.names, quiet.ties, quiet.note) == (2, [], [], "")
    assert first.communities
    assert (first.names, first.ties) == ([], [])
    assert "too little earlier news" in first.note


def test_a_small_rise_comes_before_much_news_as_usual(client):
    loans = [story(f"loans-{n}", BANKERS, n // 20, "loans") for n in range(160)]
    rowing = [story(f"rowing-{n}", ROWERS, day, "regattas") for n, day in enumerate([0, 1, 2, 7, 7, 7])]
    mine(client, loans, rowing)
    assert [each.articles for each in client.brief(since="2024-05-08").communities] == [3, 20]


def test_two_who_meet_come_before_two_in_a_list(client):
    listed = "Among the guests were [Kit Marlow], [Tom Reyes], [Al One], [Bo Two], [Cy Three] and others"
    met = "Later [Pia Lund] asked [Ada Vance] for the money to buy a boat"
    days = [story(f"loans-{n}", BANKERS, n, "loans") for n in range(15)]
    days += [story(f"rowing-{n}", ROWERS, n, "regattas") for n in range(15)]
    last = [
        record(f"last-{n}", f"{sentence} on day {n}.", published=FIRST + 20 * DAY)
        for n, sentence in enumerate([listed] * 3 + [met] * 2)
    ]
    mine(client, days, last)
    ties = [{each.source.name, each.target.name} for each in client.brief().ties]
    assert ties == [{"Ada Vance", "Pia Lund"}, {"Kit Marlow", "Tom Reyes"}]


def test_a_storys_contact_is_no_rising_name_and_takes_no_place(client):
    days = [story(f"loans-{n}", BANKERS, n // 2, "loans") for n in range(30)]
    sentences = ["To contact the reporter on this story: [Ray Lomax] in Oslo."] * 4
    sentences += [f"The wreck was found by [Nora Quill] on day {n}." for n in range(2)]
    last = [record(f"last-{n}", each, published=FIRST + 20 * DAY) for n, each in enumerate(sentences)]
    client.store.articles.apply(days + last)
    assert [each.name for each in client.brief(limit=1).names] == ["Nora Quill"]


def test_one_stray_article_does_not_put_a_small_community_on_a_subject(client):
    subjects = ["regattas", "regattas", "regattas", "tariffs"]
    mine(client, [story(f"rowing-{n}", ROWERS, n, each) for n, each in enumerate(subjects)])
    assert (len(client.communities(about="regatta")), client.communities(about="tariff")) == (1, [])
    assert len(client.articles(about="tariff")) == 1


def test_articles_pass_every_filter(client):
    weeks(client, source="Harbour Post")
    rowers = client.communities("Kit Marlow")[0].id

    def ids(**filters):
        return sorted(each.id for each in client.articles(**filters))

    sinking = [f"sinking-{n}" for n in range(4)]
    assert ids(community=rowers, since=LAST_DAY) == sinking
    assert ids(community=rowers, until="2024-05-04") == ["rowing-0", "rowing-1"]
    assert ids(source="harbour") == ids(about="boats sinking") == sinking
    assert ids(entity="Nora Quill") == sinking[:3]
    assert ids(entity=["Pia Lund", "Ada Vance"]) == sinking[2:]
    assert ids(source="harb") == ids(entity="Nora Quill", about="loans") == []
    assert [each.id for each in client.communities(about="regatta")] == [rowers]
    assert client.communities(about="regatta", since="2024-05-02", until="2024-05-03") == []


@pytest.mark.parametrize(
    ("period", "reason"),
    [
        ({"since": "last spring"}, '"last spring" is not a date'),
        ({"until": "03/04/2024"}, "could have the day or the month first"),
        ({"since": "2024-05-07", "until": "2024-05-06"}, "ends before it starts"),
    ],
)
def test_a_bad_period_is_refused_everywhere_with_its_cause(client, cli, http, period, reason):
    weeks(client)
    for command in PERIODIC:
        result = cli(*command, *(f"--{name}={value}" for name, value in period.items()))
        assert (result.code, result.out) == (1, ""), command
        assert reason in result.err, command
        names = dict(zip(["first", "second"] if command[2:] else ["name"], command[1:], strict=False))
        reply = http.get(f"/api/v1/{command[0]}", params=period | names)
        assert (reply.status_code, reason in reply.json()["detail"]) == (400, True), command
    for view in VIEWS:
        reply = http.get(view, params=period)
        assert (reply.status_code, reason.replace('"', "&#34;") in reply.text) == (400, True), view


def test_an_empty_period_names_the_days_that_there_are_everywhere(client, cli, http):
    weeks(client)
    note = "The data set has the news of 1 to 22 May 2024."
    for command in PERIODIC:
        result = cli(*command, "--since", "2023", "--until", "2023")
        assert (result.code, note in " ".join((result.out + result.err).split())) == (0, True), command
    for view in [*VIEWS, "/expand?name=Ada Vance", "/search?text=loans"]:
        assert note in http.get(f"{view}{'&' if '?' in view else '?'}since=2023&until=2023").text, view


@pytest.mark.parametrize("url", ["javascript:alert(1)", "http://127.0.0.1/a_(b)> c?d=1&copy=2"])
def test_news_stays_text_in_markdown_and_atom(client, http, url):
    weeks(client, title=f"{MARKUP}\n\x0b- more", source=MARKUP, url=url)
    lines = (
        MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(http.get("/api/v1/brief.md").text)
    )
    parts = [part for line in lines for part in line.children or ()]
    own = {"text", "hardbreak", "strong_open", "strong_close", "link_open", "link_close"}
    assert {part.type for part in parts} <= own
    assert f"{MARKUP} - more" in "".join(part.content for part in parts)
    links = {
        part.attrs["href"] for part in parts if part.type == "link_open" and "loans" not in part.attrs["href"]
    }
    assert links == ({"http://127.0.0.1/a_%28b%29%3E%20c?d=1&copy=2"} if url.startswith("http") else set())

    reply = http.get("/api/v1/articles.atom", params={"entity": "Nora Quill"})
    entry = ElementTree.fromstring(reply.content).find("{*}entry")
    title = entry.find("{*}title")
    assert (title.get("type"), list(title), title.text.startswith(MARKUP)) == ("text", [], True)
    assert (entry.find("{*}link") is not None) == url.startswith("http")
    assert len(parse_feed(reply.content, str(reply.url)).entries) == 3
