import gzip
import io
import json
import random

import pytest
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from newsweave.display import moment
from newsweave.errors import BadInput
from newsweave.files import Rejected, read_articles
from newsweave.files.rows import MAX_ROW
from tests.support.copies import PARAGRAPHS, STORY

PAGE = (
    "<!doctype html><html><head><title>Vance quits</title></head><body><nav>Home</nav><article>"
    f"<h1>Vance quits</h1><p>{'</p><p>'.join(PARAGRAPHS)}</p></article></body></html>"
)
FEED = (
    '<?xml version="1.0"?><rss version="2.0"><channel><title>Daily Tern</title><item><title>Exit</title>'
    "<link>https://tern.example/a</link><description>She left.</description></item></channel></rss>"
)


@pytest.fixture
def read(tmp_path):
    def read(name, content, *arguments, **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return list(read_articles([path], *arguments, **options))

    return read


def outline(items):
    """The text of each article, and the line of each rejection."""
    return [item.line if isinstance(item, Rejected) else item.text for item in items]


def test_a_bad_line_is_named_and_the_rest_is_read(read, tmp_path):
    lines = ['{"text": "cut', '{"text": "One."}', "", "[1]", '{"title": "x"}', '{"text": 7}', '{"text": ""}']
    lines += ['{"text": "x", "published": "soon"}', "nonsense", '{"text": "Two.", "label": {"a": 1}}']
    items = read("a.jsonl", "\n".join(lines))
    assert outline(items) == [1, "One.", 4, 5, 6, 7, 8, 9, "Two."]
    assert str(items[0]) == f"{tmp_path / 'a.jsonl'}, line 1: It is not valid JSON: unterminated string."


def test_json_values_as_other_programs_write_them(read):
    row = {"id": 7, "content": ["One.", "Two."], "title": {"rendered": "T"}, "source": {"name": "Tern"}}
    [article] = read("a.jsonl", json.dumps(row | {"date": 1467212820000, "url": None}))
    assert (article.id, article.text, article.title, article.source) == ("7", "One.\n\nTwo.", "T", "Tern")
    assert article.published == 1467212820


def test_text_is_left_as_it_is_unless_it_is_html(read):
    texts = [" <ACME> rose &amp; <script>x</script>\r\n", "<p>One &amp; two.</p><p>Three.</p>"]
    assert outline(read("a.json", json.dumps([{"text": text} for text in texts]))) == [
        texts[0],
        "One & two.\n\nThree.",
    ]


def test_an_array_goes_on_after_a_bad_element(read):
    content = (
        '[\n  {"text": "One."},\n  {\n    "text": oops\n  },\n  {"text": "Two."},\n  5,\n  {"text": "cut'
    )
    assert outline(read("a.json", content)) == ["One.", 4, "Two.", 7, 8]


def test_a_bad_row_is_named_and_the_rest_is_read(read):
    content = 'id,text,date\n1,"Two\nlines",\n2,a,b,c\n3,"never closed\nmore of it,\n4,"Fine.",\n5,Short\n'
    assert outline(read("a.csv", content.replace("it,", "it"))) == ["Two\nlines", 4, 5, "Fine.", "Short"]


def test_a_tab_separated_file_need_not_quote(read):
    content = 'id\ttext\n1\t"Go," she said.\n2\t"Never closed.\n3\tA 5" nail.\n'
    assert outline(read("a.tsv", content)) == ['"Go," she said.', '"Never closed.', 'A 5" nail.']


def test_columns_can_be_named_or_ignored(read):
    content = "id,Prose,title\n1,One.,T\n"
    assert "(found: id, Prose, title); --column text=NAME" in read("a.csv", content)[0].reason
    assert "--column text=NAME" in read("unnamed", content)[0].reason
    assert 'no column "words"' in read("a.csv", content, {"text": "words"})[0].reason
    [article] = read("a.csv", content, {"text": "prose", "id": ""})
    assert (article.id, article.text, article.title) == ("", "One.", "T")
    [article] = read("a.csv", content, {"text": "title"})
    assert (article.text, article.title) == ("T", "")


def test_ambiguous_dates_are_settled_by_the_file_or_the_user(read):
    content = "text,date\nOne.,01/02/2024\nTwo.,2024-02-03\n"
    rejected, _ = read("a.csv", content)
    assert rejected.line == 2
    assert '"01/02/2024" can be read two ways' in rejected.reason
    assert moment(read("a.csv", content, day_first=False)[0].published) == "2024-01-02T00:00:00Z"
    settled = read("a.csv", content + "Three.,13/02/2024\n")
    assert outline(settled) == ["One.", "Two.", "Three."]
    assert moment(settled[0].published) == "2024-02-01T00:00:00Z"


def test_an_encoding_can_be_named_and_must_be_if_none_fits(read):
    assert read("a.txt", "Erdoğan".encode("cp1254"), encoding="windows-1254")[0].text == "Erdoğan"
    noise = bytes(random.Random(1).choices([*range(128, 256), *b"a " * 12], k=600))
    assert "--encoding" in read("a.txt", noise)[0].reason


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.txt", f"Vance quits\n\n{STORY}\n"), ("a.html", PAGE), ("saved", PAGE.encode("utf-16"))],
    ids=["text", "page", "unnamed page"],
)
def test_a_document_is_one_article(read, name, content):
    [article] = read(name, content)
    assert (article.title, article.text) == ("Vance quits", STORY)


@pytest.mark.parametrize("text", [STORY, "Story\nof a bank, and more.", "[Update] Ada left.", "<ACME> rose."])
def test_plain_text_is_not_taken_for_anything_else(read, text):
    assert outline(read("a.txt", text)) == [text]


def test_saved_feeds(read):
    [article] = read("a.xml.gz", gzip.compress(FEED.encode()))
    assert (article.url, article.text, article.source) == (
        "https://tern.example/a",
        "She left.",
        "Daily Tern",
    )
    feed = {
        "version": "https://jsonfeed.org/version/1.1",
        "items": [{"id": "1", "content_text": "She left."}],
    }
    assert outline(read("a.json", json.dumps(feed))) == ["She left."]
    assert outline(read("a.rss", FEED.replace("</channel></rss>", "<item><title>Cut"))) == ["She left.", 0]
    opml = '<opml><body><outline xmlUrl="https://tern.example/feed"/></body></opml>'
    assert "feeds add" in read("a.opml", opml)[0].reason


def archive(compressed):
    out = io.BytesIO()
    writer = WARCWriter(out, gzip=compressed)
    served = [("200 OK", "image/png"), ("404 Not Found", "text/html"), *[("200 OK", "text/html")] * 2]
    for number, (status, kind) in enumerate(served):
        record = writer.create_warc_record(
            f"https://tern.example/{number}",
            "response",
            payload=io.BytesIO(PAGE.encode()),
            length=len(PAGE),
            http_headers=StatusAndHeaders(status, [("Content-Type", kind)], protocol="HTTP/1.1"),
            warc_headers_dict={"WARC-Date": "2024-03-05T00:00:00Z"},
        )
        writer.write_record(record)
    return out.getvalue()


@pytest.mark.parametrize("compressed", [True, False])
def test_a_web_archive_gives_its_whole_pages(read, compressed):
    first, _ = read("a.warc", archive(compressed))
    assert (first.url, first.text, first.published) == ("https://tern.example/2", STORY, 1709596800)
    assert outline(read("cut.warc", archive(compressed)[:-200])) == [STORY, 0]


def test_a_page_with_a_malformed_address_is_still_read(read):
    assert (
        outline(read("a.warc", archive(False).replace(b"//tern.example/2", b"//[ern.example/2")))
        == [STORY] * 2
    )


def test_a_download_that_was_cut_off_gives_what_it_has(read):
    content = "".join(json.dumps({"text": f"Story {number}."}) + "\n" for number in range(3000))
    *articles, last = read("a.jsonl.gz", gzip.compress(content.encode())[:-500])
    assert len(articles) > 2000
    assert "cut off" in last.reason


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"PK\3\4...", "workbook"), (b"%PDF-1.7", "PDF"), (bytes(range(256)), "not a text")],
)
def test_other_files_are_refused_by_what_they_are(read, content, cause):
    [rejected] = read("a.csv", content)
    assert cause in rejected.reason


def test_past_a_limit_only_that_row_is_lost(read):
    deep = [f'{{"text": "x", "more": {"[" * depth}{"]" * depth}}}' for depth in (300, 100_000)]
    long = [json.dumps({"text": "x" * length}) for length in (200_001, MAX_ROW)]
    *rejected, article = read("a.jsonl", "\n".join([*deep, *long, '{"text": "Fine."}']))
    assert article.text == "Fine."
    assert ["limit" in item.reason for item in rejected] == [True] * 4
    assert outline(read("a.csv", f"text,id\n{'x' * 150_000},1\n")) == ["x" * 150_000]


def test_a_folder_is_read_in_order_with_progress(tmp_path):
    for name in ("b.txt", "a/2.txt", "a/1.txt", ".hidden", "logo.png", "c_files/frame.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(name)
    (tmp_path / "c.html").write_text(PAGE)
    (tmp_path / "a/loop").symlink_to(tmp_path)
    reading = read_articles([tmp_path])
    assert (next(reading).text, reading.position) == ("a/1.txt", 7)
    assert outline(reading) == ["a/2.txt", "b.txt", STORY]
    assert reading.position == reading.size


@pytest.mark.parametrize(
    ("start", "row"),
    [
        ("", '{"text": "One."}\n'),
        ("[", '{"text": "One."},'),
        ('{"data": [', '{"text": "One."},'),
        ("id,text\n", "1,One.\n"),
    ],
)
def test_standard_input_is_streamed(monkeypatch, start, row):
    stream = io.BytesIO((start + row * 2_000_000).encode())
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(stream))
    reading = read_articles(["-"])
    assert (next(reading).text, reading.file, reading.size) == ("One.", "standard input", None)
    assert stream.tell() < 3_000_000


@pytest.mark.parametrize(
    ("paths", "options", "cause"),
    [
        (["no-such-file"], {}, "no-such-file cannot be read"),
        (["https://tern.example/feed"], {}, "feeds add"),
        ([], {"encoding": "rot13"}, "no encoding"),
        ([], {"columns": {"body": "text"}}, 'no field "body"'),
    ],
)
def test_wrong_arguments_are_refused_before_anything_is_read(paths, options, cause):
    with pytest.raises(BadInput, match=cause):
        read_articles(paths, **options)


def test_an_id_is_the_same_with_a_decimal_point_and_none_once_rounded(read, caplog):
    content = "id,text\n101,One.\n101.0,Two.\n1.10,Three.\n1.23457E+17,Four.\n"
    assert [article.id for article in read("a.csv", content)] == ["101", "101", "1.10", ""]
    assert "rounded ids" in caplog.text


def test_inline_html_becomes_plain_text(read):
    content = (
        'title,text\n<b>Quill</b> sues,"<b>Ada</b> met <a href=""/p"">Bo</a>.<br>Cy Orr\nDi Holt left."\n'
    )
    [article] = read("a.csv", content)
    assert (article.title, article.text) == ("Quill sues", "Ada met Bo.\nCy Orr\nDi Holt left.")
    assert read("a.csv", "source,text\n<b>The Tern</b>&nbsp;,One.")[0].source == "The Tern"


def test_what_is_assumed_is_said_once_with_its_flag(tmp_path, caplog):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text("text,when\nOne.,2024-03-05\nTwo.,2024-03-06\n")
    for columns in ({"published": "when"}, {"published": ""}):
        list(read_articles([tmp_path], columns))
    assert not caplog.text
    list(read_articles([tmp_path]))
    assert caplog.text.count("--column published=NAME") == len(caplog.records) == 1
