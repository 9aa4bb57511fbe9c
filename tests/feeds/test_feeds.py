import gzip
import json

import pytest

from newsweave.errors import BadInput
from newsweave.feeds.reading import WebPage, parse_feed
from newsweave.feeds.sitemaps import newest, worth_following
from newsweave.text import markup
from tests.support.sites import item, page, rss, story

URL = "https://herald.example/news/feed"
LINK = "https://herald.example/a"
WHEN = "2001-09-09T01:46:40Z"

FORMATS = {
    "rss 0.91": '<!DOCTYPE rss SYSTEM "rss-0.91.dtd"><rss version="0.91"><channel><title>Herald</title>'
    f"<item><title>Café</title><link>{LINK}</link><pubDate>{WHEN}</pubDate></item></channel></rss>",
    "rss 1.0": '<rdf:RDF xmlns:rdf="urn:rdf" xmlns="http://purl.org/rss/1.0/" xmlns:dc="urn:dc">'
    "<channel><title>Herald</title></channel>"
    f"<item><title>Café</title><link>{LINK}</link><dc:date>{WHEN}</dc:date></item></rdf:RDF>",
    "rss with a permalink and undeclared prefixes": "<rss><channel><title>Herald</title><item>"
    f"<media:title>A photo</media:title><title>Café</title><guid>{LINK}</guid><dc:date>{WHEN}</dc:date>"
    "</item></channel></rss>",
    "atom": '<feed xmlns="http://www.w3.org/2005/Atom" xml:base="/x/"><title>Herald</title><entry>'
    '<title type="html">&lt;b&gt;Caf&amp;eacute;&lt;/b&gt;</title><link rel="enclosure" href="a.mp3"/>'
    f'<link href="../a"/><updated>2020-01-01T00:00:00Z</updated><published>{WHEN}</published></entry></feed>',
    "json": f'{{"title": "Herald", "items": [{{"id": 1, "title": "Café", "url": "/a", '
    f'"date_published": "{WHEN}"}}]}}',
    "news sitemap": f'<urlset xmlns:n="urn:n" xmlns:i="urn:i"><url><loc>{LINK}</loc>'
    "<lastmod>2020-01-01</lastmod><i:image><i:loc>/a.jpg</i:loc></i:image>"
    "<n:news><n:publication><n:name>Herald</n:name></n:publication>"
    f"<n:title>Café</n:title><n:publication_date>{WHEN}</n:publication_date></n:news></url></urlset>",
}


def entries(document, url=URL):
    return parse_feed(document.encode(), url).entries


def only(inside):
    [entry] = entries(rss(f"<item>{inside}</item>"))
    return entry


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "gzip"]
)
def test_every_format_however_it_is_saved(name, encoding):
    text = f"\r\n {FORMATS[name]}"

    feed = parse_feed(gzip.compress(text.encode()) if encoding == "gzip" else text.encode(encoding), URL)

    assert feed.title == "Herald"
    assert [(entry.title, entry.url, entry.published) for entry in feed.entries] == [("Café", LINK, 1e9)]


@pytest.mark.parametrize(
    ("title", "encoding", "declared", "served"),
    [
        ("Новый мост открыт", "koi8-r", "koi8-r", ""),
        ("Новый мост открыт", "cp1251", "", "windows-1251"),
        ("港の新しい橋が今日開通しました", "shift_jis", "", ""),
        ("“Café”", "cp1252", "iso-8859-1", ""),
        ("“Café”", "utf-8", "iso-8859-1", "iso-8859-1"),
        ("“Café”", "cp1252", "utf-8", "no-such-charset"),
    ],
)
def test_encodings_declared_or_misdeclared(title, encoding, declared, served):
    document = rss(item(LINK, title)).replace("?>", f' encoding="{declared}"?>')

    assert parse_feed(document.encode(encoding), URL, served).entries[0].title == title


def test_one_stray_byte_does_not_garble_utf8():
    document = rss(item(LINK, "Café Zoë @")).encode().replace(b"@", b"\x93")

    assert parse_feed(document).entries[0].title == "Café Zoë “"


def test_what_strict_xml_refuses_is_read():
    entry = only(
        "<title>Fish\x0b&\x01 chips&nbsp;&eacute; &#146;&#0; <3 &odd;</title>"
        "<link>/a?a=1&copy=2&amp;reg=3</link>"
    )

    assert entry.title == "Fish & chips é ’ <3 &odd;"
    assert entry.url == "https://herald.example/a?a=1&copy=2&reg=3"


def test_html_left_open_in_one_entry_does_not_swallow_the_next():
    found = entries(rss("<item><description>One<br>two <b>three</description></item>", item(LINK, "Next")))

    assert [(entry.title, entry.text) for entry in found] == [("", "One\ntwo three"), ("Next", "")]


def test_warnings_printed_around_a_feed_are_passed_over():
    assert len(entries(f"<br /><b>Warning</b>: no cache{rss(item(LINK))}<script>x</script>")) == 1


@pytest.mark.parametrize(
    ("written", "seconds"),
    [
        ("2001/9/9 1:46:40", 1e9),
        ("Sun, Sep 09 2001 01:46:40 PM", 1e9 + 12 * 3600),
        ("Sun, 09 Sep 2001 03:46:40 CEST", 1e9),
        ("Sun, 09 Sep 2001 02:46:40 BST", 1e9),
        ("dom, 09 set 2001 03:46:40 +0200", 1e9),
        ("", None),
        ("02/01/2001", None),
    ],
)
def test_dates_are_read_from_the_raw_string(written, seconds):
    assert only(f"<pubDate>{written}</pubDate>").published == seconds


def test_one_plain_date_settles_the_ambiguous_ones_of_its_feed():
    first, _ = entries(rss(item("/a", pubDate="02/01/2001"), item("/b", pubDate="25/01/2001")))

    assert first.published == 978_393_600


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ("Kestrel <KSTL> rose.\n    AT&T  fell.\n\nIf a < b, sell.", None),
        (
            "<p>One\n  <a href='/'>two</a>.</p><script>x()</script><p>A &amp; B<br>C</p>",
            "One two.\n\nA & B\nC",
        ),
        ("One <b>two</b>.\n\nThree.<br><br>Four.", "One two.\n\nThree.\n\nFour."),
        ("<figure><figcaption>Photo</figcaption></figure><ul><li>a</li><li>b</li></ul>", "a\n\nb"),
    ],
)
def test_text_keeps_its_paragraphs(content, text):
    assert entries(rss(item(LINK, content=content)))[0].text == (text or content)


def test_xhtml_content():
    xhtml = '<div xmlns="http://www.w3.org/1999/xhtml"><p>A &amp; B</p><p>C</p></div>'
    content = f'<content type="xhtml">{xhtml}</content>'

    assert entries(f"<feed><entry>{content}</entry></feed>")[0].text == "A & B\n\nC"


@pytest.mark.parametrize(
    ("content", "description", "full"),
    [
        ("A short but whole report.", "", True),
        (story(1), "A summary.", True),
        ("", story(1, paragraphs=10), True),
        ("", "A summary.", False),
        ("A summary.", "A summary.", False),
        (f"{story(1)} […]", "", False),
        (f"{story(1)} Continue reading at the Herald »", "", False),
    ],
    ids=range(7),
)
def test_full_text_is_told_from_a_teaser(content, description, full):
    assert entries(rss(item(LINK, content=content, description=description)))[0].full is full


def test_the_recipes_for_keys_are_pinned():
    linked, by_guid, by_content = entries(rss(item(LINK, guid="1"), item("", guid="2"), item("", "No guid")))

    assert (linked.id, linked.key()) == ("", "784334d9cac6d33f11e3")
    assert (by_guid.id, by_content.id) == ("4b6bbc64c5d14471c8db", "aaf624da2bd4bedbd639")


def test_versions_of_a_story_share_a_key_and_posts_on_one_page_do_not():
    versions = entries(
        rss(*(item(f"{LINK}#{n}", f"Headline {n}", description=story(1), guid=str(n)) for n in range(3)))
    )
    posts = entries(rss(*(item(f"{LINK}#{n}", description=story(n)) for n in range(3))))

    assert len({entry.key() for entry in versions}) == 1
    assert len({entry.key() for entry in posts}) == 3


def test_links_are_never_local_files_and_never_inherit_a_password():
    found = entries(rss(item("file:///etc/hostname"), item("/a")), "https://ada:secret@herald.example/feed")

    assert [entry.url for entry in found] == ["", LINK]


def test_bytes_that_name_a_file_are_not_taken_for_it(tmp_path):
    (tmp_path / "feed.xml").write_text(rss(item(LINK)))

    with pytest.raises(BadInput, match="not RSS"):
        parse_feed(bytes(tmp_path / "feed.xml"))


def test_a_plain_entity_of_the_feeds_own_is_expanded():
    document = (
        '<!DOCTYPE rss [<!ENTITY paper "Q &amp; A">]><rss><channel><title>&paper;</title></channel></rss>'
    )

    assert parse_feed(document.encode()).title == "Q & A"


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        ('<!DOCTYPE rss [<!ENTITY e SYSTEM "file:///no/such/file">]><rss>&e;</rss>', "external XML entity"),
        ('<!DOCTYPE rss [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><rss>&b;</rss>', "entities within entities"),
        (f'<!DOCTYPE rss [<!ENTITY a "{"x" * 10_000}">]><rss>{"&a;" * 200}</rss>', "expand past the limit"),
        (f"<rss>{'<a>' * 300}{'</a>' * 300}</rss>", "nested deeper"),
        (f"<rss>{'<a/>' * markup.MAX_TAGS}</rss>", "tags and entities"),
        (f'{{"items": [], "x": {"[" * 300}{"]" * 300}}}', "nested deeper"),
        ("[" * 100_000, "nested deeper"),
        ('{"items": [{"title": "Hal', "broken or cut off"),
        (json.dumps({"articles": []}), "not a JSON Feed"),
        ("<rss><channel><item><title>Hal", "cut off"),
        (" \n", "empty"),
        ("<svg/>", "not RSS"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_name_their_cause(document, reason):
    with pytest.raises(BadInput, match=reason):
        parse_feed(document.encode())


def test_a_gzip_file_is_limited_by_its_unpacked_size():
    with pytest.raises(BadInput, match="larger than the limit of 1 MB"):
        markup.decompressed(gzip.compress(bytes(2**21)), limit=2**20)


def test_an_empty_feed_is_a_feed_and_a_page_is_not():
    assert entries('<rss version="2.0"/>') == []
    with pytest.raises(WebPage):
        entries(page("Write <rss> to begin a feed."))


def test_large_sitemaps_and_indexes_give_their_latest():
    days = [3, 1, 4, 2]
    children = "".join(
        f"<sitemap><loc>/{day}.xml</loc><lastmod>2020-01-0{day}</lastmod></sitemap>" for day in days
    )
    index = parse_feed(f"<sitemapindex>{children}</sitemapindex>".encode())

    assert (
        [entry.url for entry in newest(index.entries, 2)] == worth_following(index, 2) == ["/3.xml", "/4.xml"]
    )
    index.entries[1].url = "/sitemap-news.xml"
    assert worth_following(index, 2) == ["/sitemap-news.xml"]
