"""Search by subject. There is no index of words, so the records of a period are read."""

from collections.abc import Iterable

from newsweave.entities import slug
from newsweave.errors import BadInput
from newsweave.languages.english.stems import search_words, stem
from newsweave.records import Record

# A search reads this many of a period's articles, the newest, which takes a few seconds.
SEARCHED = 10_000

# A word that an article uses only once is seldom what it is about.
_LEAST_USES = 2


class Subject:
    """Some words, each of which a text must have in one of its forms: "tariff" finds "tariffs"."""

    def __init__(self, text: str) -> None:
        self._stems = {stem(word) for word in search_words(slug(text).split("-"))}
        if not slug(text):
            raise BadInput(f'"{text}" has no word to search for.')

    def is_in(self, text: str) -> bool:
        return not self._missing(self._stems, slug(text).split("-"))

    def fits(self, record: Record) -> bool:
        """Whether each word is in the headline, or is a term or part of a name that the article repeats."""
        missing = self._missing(self._stems, slug(record.title).split("-"))
        for root in missing:
            # Nearly every form starts as its stem does, and stemming each word would take far longer.
            start = root[:3]
            terms = ((term, uses) for term, uses in record.terms.items() if start in term)
            uses = sum(n for term, n in terms if root in map(stem, slug(term).split("-")))
            names = {each for each in record.names if start in each and root in map(stem, _words_of(each))}
            if names:
                uses += sum(
                    each.entity in names for sentence in record.sentences for each in sentence.mentions
                )
            if uses < _LEAST_USES:
                return False
        return True

    @staticmethod
    def _missing(stems: set[str], words: Iterable[str]) -> set[str]:
        starts = tuple(root[:2] for root in stems)
        return stems - {stem(word) for word in words if word.startswith(starts)}


def _words_of(entity: str) -> list[str]:
    return entity.partition(":")[2].split("-")
