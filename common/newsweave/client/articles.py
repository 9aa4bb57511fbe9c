"""Lists of articles."""

from collections.abc import Container, Iterator, Sequence
from itertools import islice

import msgspec

from newsweave.client.selection import select
from newsweave.client.session import Session
from newsweave.client.subjects import SEARCHED, Subject
from newsweave.display import moment
from newsweave.entities import slug
from newsweave.periods import Bound
from newsweave.records import Record
from newsweave.store.articles import in_steps
from newsweave.store.seen import Source
from newsweave.text.urls import site

_PER_TRIP = 100


class ListedArticle(msgspec.Struct, frozen=True, kw_only=True):
    id: str
    title: str
    source: str
    published: str
    url: str
    # Its first sentence on what was asked for. Empty if it names nobody.
    sentence: str
    # The other outlets and addresses that carried it.
    copies: list[Source]

    def other_outlets(self) -> dict[str, str]:
        """Those that carried a copy, each once, with an address."""
        return {each.source: each.url for each in self.copies if each.source not in ("", self.source)}


class ArticleQueries(Session):
    def articles(
        self,
        *,
        community: str | None = None,
        entity: str | Sequence[str] | None = None,
        watchlist: str | None = None,
        source: str | None = None,
        about: str | None = None,
        since: Bound = None,
        until: Bound = None,
        limit: int | None = None,
    ) -> list[ListedArticle]:
        """The articles that pass every filter that is given, newest first.

        Those of a community have a sentence that names two of its members, and those of a watchlist mention
        one. Two entities mean their edge. `source` is an outlet's name or site, and finds what it copied too.
        """
        chosen = select(self.store, entity or (), community, watchlist)
        ids: Iterator[str] = (article for article, _ in chosen.articles(self._news(since, until)))
        subject, entities = Subject(about) if about else None, chosen.entities()

        def listed() -> Iterator[ListedArticle]:
            for step in in_steps(islice(ids, SEARCHED if subject or source else None), _PER_TRIP):
                records = [
                    each for each in self.store.articles.resolved(step) if not subject or subject.fits(each)
                ]
                copies = self.store.intake.sources_of([record.id for record in records])
                for record, others in zip(records, copies, strict=True):
                    if not source or _carried(source, [Source(record.outlet(), record.url), *others]):
                        yield ListedArticle(
                            id=record.id,
                            title=record.title,
                            source=record.outlet(),
                            published=moment(record.published),
                            url=record.url,
                            sentence=_sentence(record, entities, subject),
                            copies=others,
                        )

        return list(islice(listed(), limit))


def _carried(wanted: str, outlets: list[Source]) -> bool:
    """Whole words must match, so "fox" finds Fox News and not The Foxborough Times."""
    words = f"-{slug(site(wanted) or wanted.lower().removeprefix('www.'))}-"
    return any(words in f"-{slug(name)}-" for each in outlets for name in (each.source, site(each.url)))


def _sentence(record: Record, entities: Container[str], subject: Subject | None) -> str:
    def worth(text: str, named: list[str]) -> tuple[bool, int]:
        return bool(subject and subject.is_in(text)), min(sum(each in entities for each in named), 2)

    body = [sentence for sentence in record.sentences if sentence.text not in record.title]
    return max(body, key=lambda each: worth(each.text, each.entities())).text if body else ""
