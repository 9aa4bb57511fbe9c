"""Tagged sentences written by hand, so that a test of name resolution needs no model."""

import re

from newsweave.extraction.recording import make_record
from newsweave.extraction.tagged import Span, TaggedSentence
from newsweave.records import Article

_MARKED = re.compile(r"\[(?:([a-z]+):)?([^\]]+)\]")


def tagged(marked, start=0):
    """`tagged("[Ms Vance] left [org:Kestrel Bank].")`. A name without a type is a person."""
    text, spans, end = "", [], 0
    for match in _MARKED.finditer(marked):
        text += marked[end : match.start()]
        spans.append(Span(len(text), len(text) + len(match[2]), match[1] or "person"))
        text, end = text + match[2], match.end()
    return TaggedSentence(text + marked[end:], start, spans)


def recorded(*sentences, title=None, id="a", **fields):
    """The record that the extractor would make of these marked sentences."""
    headline = [tagged(title, None)] if title else []
    body = [tagged(sentence) for sentence in sentences]
    article = Article(id=id, text=" ".join(sentence.text for sentence in body), **fields)
    return make_record(article, headline + body)
