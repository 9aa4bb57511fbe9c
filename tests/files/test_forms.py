"""The same articles, however they were saved, and then damaged at random."""

import bz2
import csv
import gzip
import io
import json
import lzma
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.files import Rejected, read_articles
from newsweave.intake.completion import complete
from newsweave.records import Article

ROWS = [
    {
        "id": "a1",
        "title": "Zoë Marchetti joins; Kestrel cheers",
        "text": 'Zoë Marchetti’s move, worth £1,200, is done.\n\n“A "new" start,” José Núñez said.',
        "url": "https://tern.example/a?x=1&y=2",
        "published": "2024-03-05",
    },
    {"id": "a2", "title": "", "text": "Anna Müller beat Tom O'Hara.", "url": "", "published": "2024-03-25"},
]
EXPECTED = [
    complete(Article(**row | {"published": published}), 2e9)
    for row, published in zip(ROWS, (1709596800.0, 1711324800.0), strict=True)
]


def table(header=None, **dialect):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n", **dialect).writerows(
        [header or ROWS[0], *(row.values() for row in ROWS)]
    )
    return out.getvalue()


def dumped(value, **options):
    return json.dumps(value, ensure_ascii=False, **options)


def dated(first, second):
    return table(quoting=csv.QUOTE_ALL).replace("2024-03-05", first).replace("2024-03-25", second)


LINES = "".join(dumped(row) + "\n" for row in ROWS)
LAYOUTS = {
    "lines.jsonl": LINES,
    "lines.json": LINES,
    "blank-lines.jsonl": "\n" + LINES.replace("}\n", "}\n \n"),
    "joined.jsonl": LINES.replace("}\n", "}"),
    "array.json": dumped(ROWS),
    "array.jsonl": dumped(ROWS, indent=2),
    "objects.json": "\n".join(dumped(row, indent=2) for row in ROWS),
    "wrapper.json": dumped({"status": "ok", "total": 2, "articles": ROWS}, indent=1),
    "wrapped-lines.json": '{"items": [\n' + ",\n".join(map(dumped, ROWS)) + "\n]}\n",
    "nested.json": dumped({"response": {"results": ROWS}}),
    "by-id.json": dumped({row["id"]: row for row in ROWS}, indent=1),
    "comma.csv": table(),
    "quoted.csv": table(quoting=csv.QUOTE_ALL),
    "semicolon.csv": table(delimiter=";"),
    "sep.csv": "sep=;\n" + table(delimiter=";"),
    "tab.tsv": table(delimiter="\t"),
    "tab.txt": table(delimiter="\t"),
    "pipe.csv": table(delimiter="|"),
    "backslash.csv": table(quoting=csv.QUOTE_ALL, doublequote=False, escapechar="\\"),
    "title-above.csv": "Story,,,,\nExported on Monday,,,,\n,,,,\n" + table(),
    "empty-rows.csv": table().replace("\na2", "\n\n,,,,\na2") + ",,,,\n\n",
    "header-twice.csv": table().replace("\na2", "\nid,title,text,url,published\na2"),
    "usual-names.csv": table([" ID", "Headline", "Body ", "Link", "Date"]),
    "other-names.csv": table(["article_id", "TITLE", "Full Text", "web_url", "publishedAt"]),
    "nulls.csv": table().replace("a2,,", "a2,NULL,").replace(",,2024", ",N/A,2024"),
    "british.csv": dated("05/03/2024", "25/03/2024"),
    "american.csv": dated("3/5/24", "3/25/24"),
    "german.csv": dated("05.03.2024", "25.03.2024"),
    "words.csv": dated("March 5, 2024", "25 Mar 2024"),
    "numbers.csv": dated("45356", "1711324800"),
}
SAVINGS = {
    "plain": str.encode,
    "bom-crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no-last-line-end": lambda text: text.rstrip("\n").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be-unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.encode("cp1252"),
    "mac": lambda text: text.encode("mac_roman"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
}


def read(content, name=""):
    stream = io.BytesIO(content)
    stream.name = name
    return [complete(item, 2e9) if isinstance(item, Article) else item for item in read_articles([stream])]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_and_saving_gives_the_same_articles(layout):
    for saving, save in SAVINGS.items():
        assert read(save(LAYOUTS[layout]), layout) == EXPECTED, saving
    assert read(LAYOUTS[layout].encode()) == EXPECTED, "without a name"


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1250", "Jiří Dvořáček met Łucja Wałęcka."),
        ("cp1252", "Søren Åberg and Þóra met François – at a café, for €5."),
        ("cp850", "José Núñez met Anna Müller."),
        ("cp1251", "Ada Vance met Ольга Брусника."),
        ("cp1254", "Ayşe Yılmazoğlu met Çağrı Öztürk."),
        ("cp932", "Ada Vance’s guest was 山田さん."),
    ],
)
def test_code_pages_are_told_by_their_words_and_announced(encoding, text, caplog):
    assert read(f"text\n{text}\n".encode(encoding), "a.csv")[0].text == text
    assert f"read as {encoding}" in caplog.text


def test_utf8_and_a_code_page_may_be_mixed_far_into_a_file():
    content = ("text\n" + "José met Ada.\n" * 6000).encode() + "José met Bo.\n".encode("cp1252")
    assert {article.text for article in read_articles([io.BytesIO(content)], {"text": "text"})} == {
        "José met Ada.",
        "José met Bo.",
    }


TEXTS = st.text(st.sampled_from("ab é\"',;\t\n\\{}[]|"), max_size=20).map(lambda text: f"A{text}z")


@given(st.lists(st.tuples(TEXTS, TEXTS), min_size=1, max_size=5), st.sampled_from(",;\t"))
def test_any_text_survives_a_table(rows, delimiter):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows([("title", "text"), *rows])
    articles = read_articles([io.BytesIO(out.getvalue().encode())])
    assert [(article.title, article.text) for article in articles] == rows


DAMAGE = st.lists(
    st.tuples(
        st.integers(0, 600),
        st.integers(0, 9),
        st.binary(max_size=3) | st.sampled_from([b'"', b"[", b"{", b"\n"]),
    ),
    max_size=4,
)


@given(st.sampled_from(sorted(LAYOUTS)), st.sampled_from(sorted(SAVINGS)), DAMAGE, st.integers(0, 1200))
def test_damage_is_reported_and_never_raised(layout, saving, damage, length):
    content = bytearray(SAVINGS[saving](LAYOUTS[layout]))
    for place, removed, inserted in damage:
        content[place : place + removed] = inserted
    for item in read(bytes(content[:length]), layout):
        assert item.reason.endswith(".") if isinstance(item, Rejected) else item.id
