"""Records written by hand, so that a test needs no model."""

import re

from newsweave.entities import entity_id
from newsweave.records import Mention, Record, Sentence

_MARKED = re.compile(r"\[(?:([a-z]+):)?([^\]]+)\]")


def record(article, *sentences, published=1_700_000_000.0, **fields):
    """`record("a", "[Ada Vance] joined [org:Kestrel Bank].")`. A name without a type is a person."""
    names, made, counts = {}, [], {}
    for marked in sentences:
        text, mentions, end = "", [], 0
        for match in _MARKED.finditer(marked):
            text += marked[end : match.start()]
            entity = entity_id(match[1] or "person", match[2])
            names.setdefault(entity, [match[2]])
            mentions.append(Mention(entity, len(text), len(text) + len(match[2])))
            text, end = text + match[2], match.end()
        terms = re.findall(r"[a-z]{4,}", _MARKED.sub(" ", marked).lower())
        for term in terms:
            counts[term] = counts.get(term, 0) + 1
        if mentions:
            made.append(Sentence(text + marked[end:], mentions, terms))
    fields = {"fetched": published, "terms": counts} | fields
    return Record(id=article, published=published, names=names, sentences=made, **fields)
