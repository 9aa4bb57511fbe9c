"""What has been seen: whether an arriving article is new, a correction or a copy.

`nw:seen:articles` has the current version of each article, and `nw:seen:keys` leads from a fingerprint
(address, exact text, headline, MinHash value) to an article. Both can be made again from the records and
from `nw:intake:history`, which has what no record tells: earlier versions and copies.
"""

import enum
from collections.abc import Iterable, Sequence
from typing import TypeVar

import msgspec

from newsweave.intake.completion import page_id
from newsweave.intake.copies import exact_key, has_text, headline_key, is_copy, near_keys, same_headline
from newsweave.records import Article, Record
from newsweave.store.swap import Swap
from newsweave.text.urls import site

ARTICLES = "nw:seen:articles"
KEYS = "nw:seen:keys"
HISTORY = "nw:intake:history"

# An article is filed under its first few near keys that are still free, so a phrase that many
# articles share does not hide any of them.
_FILED_UNDER = 6
# A paywall notice can have any number of copies.
_MOST_COPIES = 500
_TICK = 0.001
# A headline names one story if it has this many words, and for this long: some come back every week.
_HEADLINE_WORDS = 4
_HEADLINE_SECONDS = 2 * 86400

Item = TypeVar("Item")


class Source(msgspec.Struct, frozen=True):
    """Another outlet or address that carried an article."""

    source: str
    url: str


class Verdict(enum.Enum):
    NEW = enum.auto()
    CORRECTION = enum.auto()
    COPY = enum.auto()


class _Version(msgspec.Struct, array_like=True):
    digest: str
    sketch: bytes
    published: float
    fetched: float
    page: str
    outlet: str

    def keys(self) -> list[str]:
        """The fingerprints that prove another article to be this one."""
        return [key for key in (exact_key(self.digest, self.sketch), self.page) if key]

    def hints(self) -> list[str]:
        """The fingerprints that lead to articles which may be this one."""
        return near_keys(self.sketch) + ([headline_key(self.digest)] if self.page else [])


class _History(msgspec.Struct, omit_defaults=True):
    digests: list[str] = []
    keys: list[str] = []
    sources: list[Source] = []


_decode_version = msgspec.msgpack.Decoder(_Version).decode


class Seen:
    """The register as one atomic change sees it."""

    def __init__(self, swap: Swap) -> None:
        self._swap = swap

    def judge(self, articles: Sequence[Article]) -> list[tuple[Verdict, Article]]:
        """Enter articles in order. Each comes back with the id and times under which it is known."""
        versions = [_version_of(article) for article in articles]
        self._read_ahead([article.id for article in articles], versions)
        return [self._judge(article, version) for article, version in zip(articles, versions, strict=True)]

    def remember(self, messages: Sequence[Article | Record]) -> None:
        """Enter articles that were accepted before, unless they or later versions are here."""
        self._swap.load(ARTICLES, [message.id for message in messages])
        missing = [message for message in messages if self._fetched(message.id) < message.fetched]
        versions = [_version_of(message) for message in missing]
        self._read_ahead([message.id for message in missing], versions)
        for message, version in zip(missing, versions, strict=True):
            if self._fetched(message.id) < message.fetched:
                self._enter(message.id, version)

    def release(self, messages: Sequence[Article | Record]) -> None:
        """Remove every trace of articles, except those of which a later version was accepted."""
        self._read_ahead([message.id for message in messages], [_version_of(message) for message in messages])
        for message in messages:
            if self._fetched(message.id) > message.fetched:
                continue
            if version := self._version(message.id):
                self._unfile(message.id, version.keys() + version.hints())
            self._unfile(message.id, self._history(message.id).keys)
            self._swap.set(ARTICLES, message.id, b"")
            self._swap.set(HISTORY, message.id, b"")

    def article_at(self, url: str) -> str:
        return self._owner(_page(url))

    def has_text(self, article: str) -> bool:
        version = self._version(article)
        return version is not None and has_text(version.digest)

    def sources(self, article: str) -> list[Source]:
        return self._history(article).sources

    def _judge(self, article: Article, version: _Version) -> tuple[Verdict, Article]:
        itself = self._identify(article.id, version)
        original = self._original(itself, version)
        if not (itself or original) and (twin := self._twin(article, version)):
            itself, original = (twin, "") if article.text else ("", twin)
        if original:
            self._add_copy(original, article, version)
            return Verdict.COPY, msgspec.structs.replace(article, id=original)
        if earlier := self._version(itself):
            version.fetched = max(version.fetched, earlier.fetched + _TICK)
            if article.published is None:
                version.published = earlier.published
        article = msgspec.structs.replace(
            article, id=itself or article.id, published=version.published, fetched=version.fetched
        )
        self._enter(article.id, version)
        return Verdict.CORRECTION if earlier else Verdict.NEW, article

    def _identify(self, article: str, version: _Version) -> str:
        """The id of an earlier version of this same article, if there is one."""
        if self._version(article):
            return article
        owner = self._owner(version.page)
        earlier = self._version(owner)
        # Stories that were given ids of their own may share a page, as the posts of a live blog do.
        if earlier and (version.page == f"@{article}" or same_headline(version.digest, earlier.digest)):
            return owner
        return ""

    def _original(self, itself: str, version: _Version) -> str:
        """The article that already says what this version says, if any."""
        same_text = self._owner(exact_key(version.digest, version.sketch))
        if earlier := self._version(itself):
            if version.digest == earlier.digest or version.digest in self._history(itself).digests:
                return itself
            return "" if same_text == itself else same_text
        if same_text:
            return same_text
        for candidate in dict.fromkeys(map(self._owner, near_keys(version.sketch))):
            if (other := self._version(candidate)) and is_copy(version.sketch, other.sketch):
                return candidate
        return ""

    def _twin(self, article: Article, version: _Version) -> str:
        """The same story, where one of the two is a bare headline under a news search's own link."""
        if version.page != f"@{article.id}" or len(article.title.split()) < _HEADLINE_WORDS:
            return ""
        owner = self._owner(headline_key(version.digest))
        other = self._version(owner)
        if other is None or (article.text and has_text(other.digest)):
            return ""
        return owner if abs(version.published - other.published) <= _HEADLINE_SECONDS else ""

    def _enter(self, article: str, version: _Version) -> None:
        history = self._history(article)
        if earlier := self._version(article):
            self._unfile(article, earlier.hints())
            history.digests = _joined(history.digests, [earlier.digest])
            history.keys = _joined(history.keys, earlier.keys())
            self._swap.set(HISTORY, article, msgspec.json.encode(history))
        self._swap.set(ARTICLES, article, msgspec.msgpack.encode(version))
        free = [key for key in near_keys(version.sketch) if not self._owner(key)]
        self._file(article, version.keys() + history.keys + free[:_FILED_UNDER])
        if version.page:
            self._swap.set(KEYS, headline_key(version.digest), article.encode())

    def _add_copy(self, original: str, copy: Article, version: _Version) -> None:
        current, history = self._version(original), self._history(original)
        if current is None or max(len(history.keys), len(history.sources)) >= _MOST_COPIES:
            return
        keys, sources = history.keys, history.sources
        # Filed by its own text too, so that it stays a copy when the original is rewritten.
        if not self._owner(key := exact_key(version.digest, version.sketch)):
            self._file(original, [key])
            keys = _joined(keys, [key])
        if (version.page or version.outlet) and not _same_place(version, current, history):
            sources = _joined(sources, [Source(version.outlet, copy.url)])
        if (keys, sources) != (history.keys, history.sources):
            self._swap.set(HISTORY, original, msgspec.json.encode(_History(history.digests, keys, sources)))

    def _read_ahead(self, articles: list[str], versions: list[_Version]) -> None:
        keys = [key for version in versions for key in version.keys() + version.hints()]
        self._swap.load(KEYS, keys)
        known = {*articles, *map(self._owner, keys)} - {""}
        self._swap.load(ARTICLES, known)
        self._swap.load(HISTORY, known)

    def _owner(self, key: str) -> str:
        return self._swap.get(KEYS, key).decode() if key else ""

    def _version(self, article: str) -> _Version | None:
        stored = self._swap.get(ARTICLES, article) if article else b""
        return _decode_version(stored) if stored else None

    def _fetched(self, article: str) -> float:
        version = self._version(article)
        return version.fetched if version else float("-inf")

    def _history(self, article: str) -> _History:
        stored = self._swap.get(HISTORY, article)
        return msgspec.json.decode(stored, type=_History) if stored else _History()

    def _file(self, article: str, keys: Iterable[str]) -> None:
        for key in keys:
            if not self._owner(key):
                self._swap.set(KEYS, key, article.encode())

    def _unfile(self, article: str, keys: Iterable[str]) -> None:
        for key in keys:
            if self._owner(key) == article:
                self._swap.set(KEYS, key, b"")


def _version_of(message: Article | Record) -> _Version:
    published = message.fetched if message.published is None else message.published
    outlet = message.source or site(message.url)
    return _Version(message.digest, message.sketch, published, message.fetched, _page(message.url), outlet)


def _page(url: str) -> str:
    page = page_id(url)
    return page and f"@{page}"


def _same_place(copy: _Version, original: _Version, history: _History) -> bool:
    if not copy.page:
        return copy.outlet == original.outlet
    return copy.page == original.page or copy.page in history.keys


def _joined(items: list[Item], more: list[Item]) -> list[Item]:
    return list(dict.fromkeys(items + more))
