"""From a row of named values, in a table or in JSON, to an article."""

import pickle
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

from newsweave.errors import BadInput
from newsweave.records import Article
from newsweave.text.dates import is_ambiguous, parse_date, shows_day_first

# Best first. Letter case, spaces and punctuation do not matter.
USUAL_NAMES = {
    "text": "text body content fulltext articletext articlebody bodytext maintext contenttext article story "
    "articlecontent contents contenthtml bodyhtml html description summary abstract",
    "title": "title headline articletitle heading headlinetext webtitle",
    "id": "id articleid storyid docid documentid guid uuid",
    "url": "url link articleurl weburl canonicalurl permalink articlelink sourceurl href",
    "source": "source sourcename publisher publication outlet newspaper site sitename sourcedomain domain",
    "published": "published publishedat datepublished publisheddate publishdate publicationdate pubdate "
    "publishedon publishedtime datepublish webpublicationdate date datetime timestamp createdat created",
}
# One row of a table or one JSON value, in characters.
MAX_ROW = 2**24

_NO_VALUE = frozenset(
    {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "na", "nan", "nat", "none", "null", "\\n"}
)
_NO_DATE = re.compile(r"unknown|undated|n\.d\.|0|0000-00-00.*|0001-01-01.*", re.I)
_INNER_NAMES = ("rendered", "name", "main", "title", "value", "$date", "$oid")
_HTML = re.compile(r"\A\s*<(?:!doctype|html|body|article|div|p|h[1-6])[\s>]|</p>\s*<p[\s>]", re.I)
_SPOOL_BYTES = 2**22


class Row(NamedTuple):
    line: int
    values: Mapping[str, Any]


class Problem(NamedTuple):
    line: int
    reason: str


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

    def missing(self, header: Iterable[str]) -> str:
        """What to tell a user whose columns lack the text."""
        found = ", ".join(shortened(column, 30) for column in list(filter(None, header))[:12]) or "none"
        if "text" in self.chosen:
            return f'There is no column "{self.chosen["text"]}" (found: {found}).'
        return f'There is no "text" column (found: {found}); --column text=NAME names it.'


def shortened(text: str, length: int = 60) -> str:
    return text if len(text) <= length else f"{text[:length]}..."


def articles(
    rows: Iterator[Row | Problem], columns: Columns, day_first: bool | None
) -> Iterator[tuple[int, Article] | Problem]:
    """Each row's article with its line, in order."""
    shown: set[bool] = set()
    for draft in _in_known_order((_draft(row, columns) for row in rows), shown, wait=day_first is None):
        if isinstance(draft, Problem):
            yield draft
            continue
        line, article, date = draft
        order = next(iter(shown)) if day_first is None and len(shown) == 1 else day_first
        article.published = parse_date(date, day_first=order) if date else None
        yield Problem(line, _bad_date(date)) if date and article.published is None else (line, article)


class _Draft(NamedTuple):
    line: int
    article: Article
    date: str


def _in_known_order(
    drafts: Iterator[_Draft | Problem], shown: set[bool], *, wait: bool
) -> Iterator[_Draft | Problem]:
    """Notes in `shown` what the dates prove about day and month. From a date that could be read both ways,
    rows wait on disk until a later one settles it or the file ends."""

    def watched() -> Iterator[_Draft | Problem]:
        for draft in drafts:
            if isinstance(draft, _Draft) and (order := shows_day_first(draft.date)) is not None:
                shown.add(order)
            yield draft

    remaining = watched()
    for draft in remaining:
        if shown or not wait or isinstance(draft, Problem) or not is_ambiguous(draft.date):
            yield draft
            continue
        with tempfile.SpooledTemporaryFile(_SPOOL_BYTES) as spool:
            waiting = 0
            for held in chain([draft], remaining):
                pickle.dump(held, spool)
                waiting += 1
                if shown:
                    break
            spool.seek(0)
            yield from (pickle.load(spool) for _ in range(waiting))


def _bad_date(date: str) -> str:
    if is_ambiguous(date):
        return f'The date "{date}" can be read two ways; say which with --day-first or --month-first.'
    return f'"{shortened(date)}" is not a date; write it as 2024-01-31, or give --column published= .'


def _draft(row: Row | Problem, columns: Columns) -> _Draft | Problem:
    if isinstance(row, Problem):
        return row
    found = columns.match(tuple(row.values))
    if "text" not in found:
        return Problem(row.line, columns.missing(row.values))
    try:
        fields = {
            field: _first(field, [row.values[name] for name in names]) for field, names in found.items()
        }
    except BadInput as error:
        return Problem(row.line, str(error))
    date = fields.pop("published", "")
    if _HTML.search(fields["text"]):
        from newsweave.text.prose import plain_text

        fields["text"] = plain_text(fields["text"])
    article = Article(**fields)  # type: ignore[arg-type]
    return _Draft(row.line, article, "" if _NO_DATE.fullmatch(date) else date)


def _first(field: str, values: list[Any]) -> str:
    for value in values:
        text = _as_text(field, value)
        # An id of "NULL" in every row would make each article a correction of the last.
        if len(text) > 20 or text.strip().lower() not in _NO_VALUE:
            return text if field == "text" else text.strip()
    return ""


def _as_text(field: str, value: Any) -> str:
    if isinstance(value, dict):
        value = next((value[name] for name in _INNER_NAMES if name in value), value or None)
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, list) and all(isinstance(part, str) for part in value):
        return "\n\n".join(value) if field == "text" else next(iter(value), "")
    if type(value) in (int, float) and field != "text":
        return str(value).removesuffix(".0")
    if field == "source":
        return ""
    raise BadInput(f'The value of "{field}" is not a string.')


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))
