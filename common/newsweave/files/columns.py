"""Which column of a table, or name in JSON, holds which field of an article."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from newsweave.errors import BadInput

# Best first. Letter case, spaces and punctuation do not matter.
USUAL_NAMES = {
    "text": "text body content plaintext fulltext articletext articlebody bodytext maintext contenttext "
    "article story articlecontent contents contenthtml bodyhtml html description summary abstract "
    "snippet hlead",
    "title": "title headline articletitle heading headlinetext webtitle",
    "id": "id articleid storyid docid documentid guid uuid",
    "url": "url link articleurl weburl canonicalurl permalink articlelink sourceurl documenturl href",
    "source": "source sourcename publisher publication outlet newspaper medianame site sitename "
    "pubtitle publicationtitle sourcedomain domain",
    "published": "published publishedat datepublished publisheddate publishdate publicationdate pubdate "
    "publishingdate publishedon publishedtime publishedutc datepublish datetimepub webpublicationdate date "
    "datetime timestamp seendate createdat created",
}


class Columns:
    """Which columns hold which field: the one that the user named (none, for no name), else the usual."""

    def __init__(self, chosen: Mapping[str, str]) -> None:
        if unknown := sorted(chosen.keys() - USUAL_NAMES.keys()):
            raise BadInput(
                f'An article has no field "{unknown[0]}"; its fields are {", ".join(USUAL_NAMES)}.'
            )
        self.chosen = chosen
        taken = {_plain(name) for name in chosen.values()}
        self._names = {
            field: [_plain(chosen[field])]
            if field in chosen
            else [n for n in usual.split() if n not in taken]
            for field, usual in USUAL_NAMES.items()
        }
        self.match = lru_cache(maxsize=64)(self._match)

    def _match(self, header: tuple[str, ...]) -> dict[str, list[str]]:
        """For each field that the header has, its columns, best first."""
        named = [(_plain(column), column) for column in header]
        found = {
            field: [column for name in names for plain, column in named if plain == name != ""]
            for field, names in self._names.items()
        }
        return {field: columns for field, columns in found.items() if columns}

    def fit(self, header: tuple[str, ...]) -> bool:
        """Whether rows with these names are articles: they have a text, or are a list of headlines."""
        found = self.match(header)
        headlines = (
            "title" in found and ("url" in found or "published" in found) and "text" not in self.chosen
        )
        return "text" in found or headlines

    def missing(self, header: Iterable[str]) -> str:
        """What to tell a user whose columns lack the text."""
        found = ", ".join(shortened(column, 30) for column in list(filter(None, header))[:12]) or "none"
        if "text" in self.chosen:
            return f'There is no column "{self.chosen["text"]}" (found: {found}).'
        return f'There is no "text" column (found: {found}); --column text=NAME names it.'


def shortened(text: str, length: int = 60) -> str:
    return text if len(text) <= length else f"{text[:length]}..."


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))
