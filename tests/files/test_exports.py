"""Three stories, as each news database and service gives them."""

import json
import textwrap
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.extraction.ner.patterns import Patterns
from newsweave.extraction.recording import make_record
from newsweave.extraction.tagged import TaggedSentence
from newsweave.extraction.text.sentences import split
from newsweave.files import Rejected, read_articles
from newsweave.settings import Pattern
from tests.support import needs
from tests.support.damage import damaged
from tests.support.documents import docx, outline, pdf, read, rtf, xlsx, zipped

STORIES = [
    (
        "Harbour lease goes to court",
        "The Fenwick Courier",
        datetime(2019, 3, 5, tzinfo=UTC),
        "The port director Marta Quill said on Monday that she would sue Tobias Renner over the lease.",
        "IN THE end Renner denied any wrongdoing, and said that Quill had known the terms for years.",
    ),
    (
        "Rail strike ends",
        "Dunmore Daily News",
        datetime(2020, 6, 18, tzinfo=UTC),
        "Ingrid Solvang thanked Peter Halloran for ending the rail strike, which had lasted for nine days.",
        "NOTICE: trains are expected to run normally from Monday.",
    ),
    (
        "Bank names a chief",
        "The Kelby Tribune",
        datetime(2021, 4, 2, tzinfo=UTC),
        "Corvane Bank has named Alice Thornbury as chief executive, in place of Owen Renner.",
        "Renner will stay on as an adviser to Thornbury until the end of the year.",
    ),
]
EXPECTED = [(title, outlet, date.timestamp(), " ".join(text)) for title, outlet, date, *text in STORIES]
BYLINE = "Jane Corbet and Alan Frisk"


def lines(layout):
    return [line for number, story in enumerate(STORIES, 1) for line in layout(number, *story)]


def nexis(number, title, outlet, date, *text):
    head = [f"{number} of 3 DOCUMENTS", outlet, f"{date:%B %d, %Y %A}", "Final Edition"]
    fields = [f"BYLINE: {BYLINE}", "LENGTH: 40 words"]
    tail = ["LOAD-DATE: May 1, 2022", "LANGUAGE: ENGLISH", "Copyright 2019 Northgate Media Group"]
    return [*(line.center(78) for line in head), title, *fields, *text, *tail]


def nexis_uni(number, title, outlet, date, *text):
    cover = (
        ["Job Number: 1", "Documents 3", "1. Harbour lease", "Client/Matter: -None-"] if number == 1 else []
    )
    head = [
        title,
        outlet,
        f"{date:%B %d, %Y %A}",
        "Copyright 2019 Northgate Media Group",
        f"Byline: {BYLINE}",
    ]
    return [*cover, *head, "Body", *text, "Classification", "Person: JANE CORBET", "End of Document"]


def factiva(number, title, outlet, date, *text):
    head = ["News", title, BYLINE, "40 words", f"{date:%d %B %Y}", outlet, "FENC", "English"]
    return [*head, "Copyright 2019 Northgate Media Group", *text, f"Document FENC0000{date:%Y%m%d}e{number}"]


def factiva_coded(number, title, outlet, date, first, second):
    head = [f"HD\t{title}", f"BY\t{BYLINE}", f"PD\t{date:%d %B %Y}", f"SN\t{outlet}"]
    return [
        *head,
        "LP",
        first,
        "TD",
        second,
        "RE\tnorw : Norway",
        f"AN\tDocument FENC0000{date:%Y%m%d}e{number}",
    ]


def proquest(number, title, outlet, date, first, second):
    head = ["_" * 60, title, f"Author: {BYLINE}", "Abstract: None available.", f"Full text: {first}", second]
    tail = [f"Title: {title}", f"Publication title: {outlet}; Fenwick", f"Publication date: {date:%b %d, %Y}"]
    return [*head, "People: Corbet, Jane", *tail, f"ProQuest document ID: {number}", "Database: Newsstream"]


def html(lines):
    paragraphs = "".join(f"<div>{line}</div>" for line in lines).replace("\t", "&nbsp;")
    return f"<html><head><title>Results</title></head><body><form>{paragraphs}</form></body></html>"


def wrapped(lines):
    return "\n\n".join(line if len(line) < 80 else textwrap.fill(line, 78) for line in lines)


LAYOUTS = [nexis, nexis_uni, factiva, factiva_coded, proquest]
AS_TEXT = {
    "lines": "\n".join,
    "wrapped, from Windows": lambda lines: wrapped(lines).replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda lines: wrapped(lines).encode("utf-16"),
    "html": html,
}


def found(articles):
    return [(each.title, each.source, each.published, " ".join(each.text.split())) for each in articles]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_export_is_split_however_its_text_was_saved(layout, caplog):
    for saving, save in AS_TEXT.items():
        assert found(read(save(lines(layout)))) == EXPECTED, saving
    assert not caplog.text


@pytest.mark.parametrize(("layout", "save"), [(nexis_uni, docx), (nexis_uni, rtf), (factiva, pdf)])
def test_an_export_is_split_as_a_document(layout, save):
    assert found(read(save(lines(layout)))) == EXPECTED


def test_the_list_beside_separate_files_is_no_article(caplog):
    listed = "Job Number: 1\n\nDocuments (3)\n1. Harbour lease goes to court\nClient/Matter: -None-"
    files = {f"{story[2]:%Y}": "\n".join(nexis_uni(0, *story)) for story in STORIES}
    assert found(read(zipped(files | {"doclist": listed}))) == EXPECTED
    assert "list of the documents" in caplog.text


@pytest.mark.parametrize(
    "header", ["Title,Publication,Published date,Hlead", "Title,pubtitle,pubdate,Abstract"]
)
def test_the_spreadsheets_of_databases(header):
    rows = (
        f'{title},{outlet},"{date:%b %d, %Y}","{" ".join(text)}"' for title, outlet, date, *text in STORIES
    )
    assert found(read("\n".join([header, *rows]))) == EXPECTED


def test_only_the_stories_of_an_export_are_counted():
    people = "Marta Quill,Tobias Renner,Ingrid Solvang,Peter Halloran,Alice Thornbury,Owen Renner,Jane Corbet"
    tagger = Patterns(
        [
            Pattern("person", (*people.split(","), "Quill", "Renner", "Thornbury", "Alan Frisk")),
            Pattern("org", ("Corvane Bank", "Northgate Media Group", *(story[1] for story in STORIES))),
        ]
    )
    records = []
    for article in read(wrapped(lines(nexis))):
        texts = [(article.text[start:end].replace("\n", " "), start) for start, end in split(article.text)]
        tagged = [TaggedSentence(text, start, tagger.overrule(text, [])) for text, start in texts]
        records.append(make_record(article, tagged))
    assert len({entity for record in records for entity in record.names}) == 7
    assert len({pair for record in records for pair in record.pairs()}) == 5


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("nexis.TXT", 10),
        ("nexis-uni.DOCX", 10),
        ("factiva.html", 2),
        ("factiva.rtf", 7),
        ("proquest.txt", 20),
    ],
)
def test_real_exports(name, count):
    articles = list(read_articles([needs.data(f"exports/{name}")]))
    assert [all((each.title, each.text, each.source, each.published)) for each in articles] == [True] * count


@pytest.mark.parametrize(
    "layout",
    [
        lambda number, title, outlet, date, *text: [title, *text, "-" * 40][: 3 + (number < 3)],
        lambda number, title, outlet, date, *text: [f"Headline: {title}", *text],
        lambda number, title, outlet, date, *text: [title, f"{date:%d %B %Y}", *text],
    ],
)
def test_many_articles_in_an_unknown_form_get_a_warning(layout, caplog):
    read("\n".join(lines(layout)[:3]))
    assert "many articles" not in caplog.text
    assert len(read("\n".join(lines(layout)))) == 1
    assert "many articles" in caplog.text


def test_fundus():
    def row(title, date, first, second):
        body = {"summary": [first], "sections": [{"headline": [], "paragraphs": [second]}]}
        return {"title": title, "authors": [BYLINE], "publishing_date": str(date), "body": body}

    by_outlet = {outlet: [row(title, *rest)] for title, outlet, *rest in STORIES}
    for indent in (None, 4):
        assert found(read(json.dumps(by_outlet, indent=indent) + "\n", "a.json")) == EXPECTED
    plain = [{"title": each[0], "plaintext": each[3], "publishing_date": each[2]} for each in EXPECTED]
    assert found(read("\n".join(map(json.dumps, plain)))) == [
        (title, "", *rest) for title, _, *rest in EXPECTED
    ]


def test_gdelt_gives_headlines_with_their_dates(caplog):
    rows = [
        {
            "url": f"https://n.example/{date:%Y}",
            "title": title,
            "seendate": f"{date:%Y%m%dT%H%M%SZ}",
            "domain": outlet,
        }
        for title, outlet, date, *_ in STORIES
    ]
    table = "\n".join(",".join(row) for row in [rows[0], *(row.values() for row in rows)])
    for content in (json.dumps({"articles": rows}), table):
        assert found(read(content)) == [(*each[:3], "") for each in EXPECTED]
    assert "only headlines are read" in caplog.text
    assert "--column text=NAME" in read(json.dumps([rows[0] | {"prose": STORIES[0][3]}]))[0].reason


def test_newsapi_gives_both_fields_and_no_cut_name(caplog):
    rows = [
        {
            "description": "Marta Quill will sue.",
            "content": "Talks failed, she told Tobias Ren… [+2219 chars]",
        },
        {
            "description": "Trains run again",
            "content": "<ul><li>Trains run again</li></ul>A great d… [+980 chars]",
        },
        {"title": "[Removed]", "description": "[Removed]", "content": "[Removed]"},
        {"description": "A bank has a chief.", "content": None},
    ]
    assert outline(read(json.dumps({"status": "ok", "articles": rows}))) == [
        "Marta Quill will sue.\n\nTalks failed, she told",
        "Trains run again\n\nA great",
        "The article has no text and no title.",
        "A bank has a chief.",
    ]
    assert caplog.text.count("Texts are cut short") == 1


def test_a_search_that_found_nothing_is_no_error(caplog):
    for indent in (None, 2):
        assert read(json.dumps({"status": "ok", "articles": []}, indent=indent) + "\n") == []
    assert "holds no articles" in caplog.text


def test_a_workbook(caplog):
    rows = [
        [title, outlet, date.timestamp() / 86_400 + 25_569, " ".join(text)]
        for title, outlet, date, *text in STORIES
    ]
    sheets = {
        "Notes": [["Made by", "Jane"]],
        "News": [["Clippings"], ["Headline", "Outlet", "Date", "Text"], *rows],
    }
    assert found(read(xlsx(sheets))) == EXPECTED
    assert 'The sheet "Notes" is left out' in caplog.text


def test_parquet(tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    from pyarrow import Table

    rows = [
        {"title": title, "source": outlet, "date": date, "text": text}
        for title, outlet, date, *text in STORIES
    ]
    parquet.write_table(Table.from_pylist(rows), tmp_path / "a")
    assert found(read_articles([tmp_path / "a"])) == EXPECTED


@given(st.sampled_from(LAYOUTS).flatmap(lambda layout: damaged("\n".join(lines(layout)).encode())))
def test_damage_is_reported_and_never_raised(content):
    for item in read(content):
        assert item.reason.endswith(".") if isinstance(item, Rejected) else item.text.strip() or item.title
