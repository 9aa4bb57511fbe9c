"""The public news corpora as articles, tagged sentences and records.

Tagging takes minutes, so it is kept in the cache folder, in chunks; an interrupted run carries on.
`python -m tests.support.corpora NAME...` fills the cache. A change to the tagger's code starts a new one,
unless TAGS names the folder of earlier tags that are to be used all the same.
"""

import functools
import gzip
import hashlib
import json
import os
import sys
from datetime import UTC, datetime
from pathlib import Path

import msgspec
from filelock import FileLock

from newsweave.extraction.tagged import TaggedSentence
from newsweave.records import Article, Record
from newsweave.settings import Settings
from tests.support import needs
from tests.support.code import digest_of

NAMES = (
    "bbcsport",
    "johnsmith",
    "weps1",
    "aida-train",
    "us-politics-2018",
    "business-2019",
    "us-politics-2017",
    "us-news-2022",
    "reuters21578",
)
CHUNK = 100
_TAGGER, _RECORDING = "newsweave.extraction.extractor", "newsweave.extraction.recording"
# Undated articles are given a minute each from here, in the order of their file.
UNDATED = datetime(2005, 1, 1, tzinfo=UTC).timestamp()


def articles(name):
    """The articles that have a text, in the order of the file, exact repeats included."""
    made = []
    for position, row in enumerate(_rows(name)):
        when = UNDATED + 60 * position
        if row.get("published"):
            when = datetime.fromisoformat(row["published"]).replace(tzinfo=UTC).timestamp()
        fields = {field: row.get(field) or "" for field in ("id", "title", "text", "url", "source")}
        made.append(Article(**fields, published=when, fetched=when))
    return made


def labels(name):
    return {row["id"]: row["label"] for row in _rows(name) if "label" in row}


def tagged(name, limit=None):
    """The sentences of each of `articles(name)`, or of the first `limit`, under the default settings."""
    pending = articles(name)
    found = []
    for start in range(0, len(pending[:limit]), CHUNK):
        chunk = pending[start : start + CHUNK]
        path = _folder(name) / f"tagged-{start:05}.msgpack"
        found += _cached(path, list[list[TaggedSentence]], functools.partial(_tag, chunk))
    return found[:limit]


def tagged_one(name, article):
    """For articles that a reader makes: the tags are kept by the text, which may change with the reader."""
    text = hashlib.sha256(f"{article.title}\0{article.text}".encode()).hexdigest()[:20]
    path = _folder(name) / f"text-{text}.msgpack"
    return _cached(path, list[TaggedSentence], lambda: _tag([article])[0])


def ready(name):
    """How many articles are tagged already: the largest `limit` that costs no waiting."""
    return min(CHUNK * len(list(_folder(name).glob("tagged-*.msgpack"))), len(_rows(name)))


def records(name, limit=None):
    """The records, less exact repeats. John Smith keeps its repeats, as its published scores do."""
    from newsweave.extraction.recording import make_record

    def make():
        seen, made = set(), []
        for article, sentences in zip(articles(name), tagged(name, limit), strict=False):
            if name == "johnsmith" or article.text not in seen:
                seen.add(article.text)
                made.append(make_record(article, sentences))
        return made

    if limit is not None:
        return make()
    path = _folder(name) / f"records-{digest_of(_RECORDING)}.msgpack"
    return _cached(path, list[Record], make)


@functools.cache
def _rows(name):
    with gzip.open(needs.data(f"news/{name}.jsonl.gz")) as lines:
        return [row for row in map(json.loads, lines) if row["text"].strip()]


def _folder(name):
    tags = os.environ.get("TAGS") or digest_of(_TAGGER, without=_RECORDING)
    folder = Path(Settings.load().cache_dir).expanduser() / "corpora" / tags / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@functools.cache
def _extractor():
    from newsweave.extraction.extractor import Extractor
    from tests.support.extraction import settings

    return Extractor(settings())


def _tag(chunk):
    from tests.support.extraction import tag_in_batches

    return tag_in_batches(_extractor(), chunk)


def _cached(path, kind, make):
    if not path.exists():
        with FileLock(path.parent / f"{path.name.partition('-')[0]}.lock"):
            if not path.exists():
                made = make()
                path.with_suffix(".part").write_bytes(msgspec.msgpack.encode(made))
                path.with_suffix(".part").replace(path)
                return made
    return msgspec.msgpack.decode(path.read_bytes(), type=kind)


if __name__ == "__main__":
    for corpus in sys.argv[1:] or NAMES:
        print(f"{corpus}: {len(tagged(corpus)):,} articles tagged", flush=True)
