import pytest

from newsweave.feeds.opml import write_opml
from tests.support.sites import Site, item, page, rss, story

HERALD = "https://herald.example/rss?desk=sport&token=hunter2"
NEWS = rss(
    item("/a", "Vance [bold]wins", content=story(1), pubDate="Sun, 09 Sep 2001 01:46:40 GMT"), item("/b", "")
)


def test_add_list_export_and_remove(cli, tmp_path):
    assert "Added" in cli("feeds", "add", HERALD, "gazette.example/feed").out
    assert "Already" in cli("feeds", "add", "http://www.gazette.example/feed/").out

    table = cli("feeds", "list").out
    assert "desk=sport&token=***" in table
    assert "never" in table
    gazette, herald = cli("feeds", "list", "--json").json
    assert (gazette["articles"], gazette["last_success"], gazette["last_error"]) == (0, None, None)
    assert gazette["next_poll"]

    cli("feeds", "export", "-o", tmp_path / "feeds.opml")
    assert len(cli("feeds", "remove", gazette["id"], herald["url"], "--json").json) == 2
    assert "No feeds yet" in cli("feeds", "list").out

    cli("feeds", "add", tmp_path / "feeds.opml")
    assert [feed["id"] for feed in cli("feeds", "list", "--json").json] == [gazette["id"], herald["id"]]
    assert "token=hunter2" in cli("feeds", "export").out


def test_a_bad_outline_is_reported_and_the_rest_is_added(cli, tmp_path):
    (tmp_path / "feeds.opml").write_text(write_opml([("Herald", HERALD), ("Local", "file:///etc/hostname")]))

    result = cli("feeds", "add", tmp_path / "feeds.opml", "--json")

    assert [feed["title"] for feed in result.json["added"]] == ["Herald"]
    assert "file:///etc/hostname" in result.err
    assert cli("feeds", "remove", "HERALD").code == 0


def test_a_plain_list_of_addresses_saved_by_notepad(cli, tmp_path):
    (tmp_path / "feeds.txt").write_text(f"# Mine\r\n\r\n{HERALD}\r\ngazette.example\r\n", encoding="utf-16")

    assert len(cli("feeds", "add", tmp_path / "feeds.txt", "--json").json["added"]) == 2


@pytest.mark.parametrize(
    ("argument", "reason"),
    [
        ("missing.opml", "neither a file nor a web address"),
        ("ftp://herald.example/rss", "not an http or https address"),
        ("saved.xml", "a saved feed"),
        (".", "Is a directory"),
    ],
)
def test_one_wrong_argument_adds_nothing(cli, tmp_path, monkeypatch, argument, reason):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "saved.xml").write_text(NEWS)

    result = cli("feeds", "add", HERALD, argument)

    assert result.code == 1
    assert reason in result.err
    assert cli("feeds", "list", "--json").json == []


def test_one_unknown_feed_removes_nothing(cli):
    cli("feeds", "add", HERALD)

    result = cli("feeds", "remove", HERALD, "gazette.example")

    assert (result.code, len(cli("feeds", "list", "--json").json)) == (1, 1)
    assert 'no feed "gazette.example"' in result.err


def test_check_reads_a_file(cli, tmp_path):
    (tmp_path / "feed.xml").write_text(NEWS)

    first, second = cli("feeds", "check", tmp_path / "feed.xml", "--json").json["entries"]

    assert (first["title"], first["url"], first["published"]) == (
        "Vance [bold]wins",
        "/a",
        "2001-09-09T01:46:40Z",
    )
    assert (second["title"], second["published"]) == (None, None)
    assert "Vance [bold]wins" in cli("feeds", "check", tmp_path / "feed.xml").out


def test_check_follows_a_home_page_and_subscribes_to_nothing(cli):
    with Site() as site:
        site.serve("/all", NEWS)
        site.serve(
            "/", page("Welcome.", head='<link rel="alternate" type="application/rss+xml" href="/all">')
        )

        found = cli("feeds", "check", site.url(), "--json").json
        missing = cli("feeds", "check", site.url("/gone?key=hunter2"))

    assert (found["url"], found["entries"][0]["url"]) == (site.url("/all"), site.url("/a"))
    assert cli("feeds", "list", "--json").json == []
    assert missing.code == 1
    assert missing.err == f"{site.url('/gone?key=***')} cannot be read. The server answered 404 Not Found.\n"
