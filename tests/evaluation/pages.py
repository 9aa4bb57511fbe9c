"""Real article pages: their text, by F1 over four-word shingles, and whether each passes for its story.

A page's entry is made as its site would make it: its headline, with its description or else its first words.
"""

import json
import re
from collections import Counter
from dataclasses import replace
from statistics import mean

import msgspec

from newsweave.feeds.barriers import Comparison
from newsweave.feeds.entries import Entry
from newsweave.feeds.pages import examine_page
from newsweave.text.urls import site
from tests.support import needs
from tests.support.figures import Figure

_SUMMARY_WORDS = 30
_STRIDES = (1, 7, 31, 60, 97)


def measure():
    folder = needs.data("pages")
    truths = json.loads((folder / "ground-truth.json").read_bytes())
    pages = [
        examine_page((folder / "html" / f"{name}.html.gz").read_bytes(), truth["url"])
        for name, truth in truths.items()
    ]
    bodies = [truth["articleBody"] for truth in truths.values()]
    entries = [_entry(page, body) for page, body in zip(pages, bodies, strict=True)]
    verdicts = _verdicts(entries, pages)
    extracted = _f1("F1 of the extracted text", [page.article.text for page in pages], bodies, at_least=0.95)
    yield extracted
    yield _f1("F1 of the text that is kept", [verdict.text for verdict in verdicts], bodies, extracted.value)
    yield Figure(
        "share of pages that declare a date", mean(page.article.published is not None for page in pages)
    )

    yield _refused("pages taken for a barrier", verdicts, at_most=0)
    headlines = [Entry(title=entry.title, url=entry.url) for entry in entries]
    yield _refused("  when the entry has only a headline", _verdicts(headlines, pages), at_most=0)
    yield _refused(
        "  when it has only an address", _verdicts([Entry(url=e.url) for e in entries], pages), at_most=0
    )
    untitled = [
        replace(p, description="", article=msgspec.structs.replace(p.article, title="")) for p in pages
    ]
    yield _refused("  when the page's title and description are hidden", _verdicts(entries, untitled))

    yield _caught("wrong pairs of page and entry that are caught", entries, pages, at_least=0.95)
    yield _caught("  when the entry has only a headline", headlines, pages)


def _entry(page, body):
    summary = page.description or " ".join(body.split()[:_SUMMARY_WORDS])
    return Entry(title=page.article.title, text=summary, url=page.address)


def _verdicts(entries, pages):
    """As in the crawler, each page is judged knowing what the other pages of its site have."""
    comparisons = [
        (site(page.address), Comparison(entry, page)) for entry, page in zip(entries, pages, strict=True)
    ]
    noted = Counter(
        (host, mark) for host, comparison in comparisons for mark in set(comparison.fingerprints())
    )
    return [
        comparison.verdict({mark for mark in comparison.fingerprints() if noted[host, mark] > 1})
        for host, comparison in comparisons
    ]


def _refused(name, verdicts, at_most=None):
    openings = sum(bool(verdict.shortfall and verdict.text) for verdict in verdicts)
    detail = f"of {len(verdicts)}; {openings} more are kept as a story's opening"
    return Figure(name, sum(not verdict.text for verdict in verdicts), at_most=at_most, detail=detail)


def _caught(name, entries, pages, at_least=None):
    verdicts = [
        Comparison(entry, pages[(place + stride) % len(pages)]).verdict()
        for place, entry in enumerate(entries)
        for stride in _STRIDES
    ]
    return Figure(
        name, mean(not v.text for v in verdicts), at_least=at_least, detail=f"{len(verdicts)} pairs"
    )


def _f1(name, texts, bodies, at_least):
    precisions, recalls = [], []
    for text, body in zip(texts, bodies, strict=True):
        found, wanted = _shingles(text), _shingles(body)
        shared = (found & wanted).total()
        if found:
            precisions.append(shared / found.total())
        if wanted:
            recalls.append(shared / wanted.total())
    precision, recall = mean(precisions), mean(recalls)
    detail = f"precision {precision:.4f}, recall {recall:.4f}, {len(texts)} pages"
    return Figure(name, 2 * precision * recall / (precision + recall), at_least=at_least, detail=detail)


def _shingles(text):
    words = re.findall(r"\w+", text)
    return Counter(tuple(words[start : start + 4]) for start in range(max(len(words) - 3, bool(words))))
