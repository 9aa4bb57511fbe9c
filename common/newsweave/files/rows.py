"""From a row of named values, in a table or in JSON, to an article."""

import pickle
import re
import tempfile
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

from newsweave.errors import BadInput
from newsweave.files import cells, cuts
from newsweave.files.columns import Columns, shortened
from newsweave.files.items import UNDATED, Item, Note, Placed, Problem
from newsweave.records import Article
from newsweave.text.dates import is_ambiguous, parse_date, shows_day_first

# One row of a table or one JSON value, in characters.
MAX_ROW = 2**24

_NO_DATE = re.compile(r"unknown|undated|n\.d\.|0|0000-00-00.*|0001-01-01.*", re.I)
_ROUNDED = re.compile(r"\d[.,]\d{1,5}E\+\d\d")
_SPOOL_BYTES = 2**22

_NO_DATES = Note("There is no date column, so articles are dated today; --column published=NAME names one.")
_HEADLINES = Note("There is no text column, so only headlines are read; --column text=NAME names one.")
_CUT = Note(
    "Texts are cut short, and are read up to their last whole name; "
    "--column text=NAME names a fuller column, if there is one."
)
_ROUNDED_IDS = Note(
    "A spreadsheet has rounded ids, as in 1.23E+17, so they are ignored; --column id=NAME names others."
)


class Row(NamedTuple):
    line: int
    values: Mapping[str, Any]


def articles(
    rows: Iterator[Row | Problem | Note], columns: Columns, day_first: bool | None
) -> Iterator[Item]:
    """Each row's article with its line, in order."""
    shown: set[bool] = set()
    drafts = (item for row in rows for item in (_drafted(row, columns) if isinstance(row, Row) else [row]))
    for draft in _in_known_order(drafts, shown, wait=day_first is None):
        if not isinstance(draft, _Draft):
            yield draft
            continue
        line, article, date = draft
        order = next(iter(shown)) if day_first is None and len(shown) == 1 else day_first
        article.published = parse_date(date, day_first=order) if date else None
        yield Problem(line, _bad_date(date)) if date and article.published is None else Placed(line, article)


class _Draft(NamedTuple):
    line: int
    article: Article
    date: str


def _in_known_order(
    drafts: Iterator[_Draft | Problem | Note], shown: set[bool], *, wait: bool
) -> Iterator[_Draft | Problem | Note]:
    """Notes in `shown` what the dates prove about day and month. From a date that could be read both ways,
    rows wait on disk until a later one settles it or the file ends."""

    def watched() -> Iterator[_Draft | Problem | Note]:
        for draft in drafts:
            if isinstance(draft, _Draft) and (order := shows_day_first(draft.date)) is not None:
                shown.add(order)
            yield draft

    remaining = watched()
    for draft in remaining:
        if shown or not wait or not isinstance(draft, _Draft) or not is_ambiguous(draft.date):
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


def _drafted(row: Row, columns: Columns) -> Iterator[_Draft | Problem | Note]:
    found = columns.match(header := tuple(row.values))
    values = {field: [row.values[name] for name in names] for field, names in found.items()}
    try:
        fields = {field: cells.first_value(field, given) for field, given in values.items()}
        if "text" not in found and (not columns.fit(header) or _has_other_prose(row, found)):
            raise BadInput(columns.missing(header))
    except BadInput as error:
        yield Problem(row.line, str(error))
        return
    date, text = fields.pop("published", ""), fields.pop("text", "")
    if "text" not in found:
        yield _HEADLINES
    if "published" not in found and "published" not in columns.chosen:
        yield _NO_DATES
    elif "published" not in found and (named := columns.chosen["published"]):
        yield Note(f'There is no column "{named}", so articles are dated today.')
    elif "published" in found and (not date or _NO_DATE.fullmatch(date)):
        date = ""
        yield UNDATED
    if cuts.is_cut(text):
        yield _CUT
        text = _pieced_together([value for value in values["text"] if isinstance(value, str)] or [text])
    article = Article(text=cells.without_html(text), **fields)  # type: ignore[arg-type]
    article.title, article.source = cells.without_html(article.title), cells.without_html(article.source)
    article.id = cells.plain_id(article.id)
    if _ROUNDED.fullmatch(article.id):
        yield _ROUNDED_IDS
        article.id = ""
    yield _Draft(row.line, article, date)


def _has_other_prose(row: Row, found: dict[str, list[str]]) -> bool:
    """Whether a row with no text column has what looks like a text under another name."""
    used = {name for names in found.values() for name in names}
    others = (value for name, value in row.values.items() if name not in used and isinstance(value, str))
    return any(value.count(" ") > 30 or (value.count(" ") > 3 and value.endswith(".")) for value in others)


def _pieced_together(texts: list[str]) -> str:
    """A cut text with its description before it, unless one only repeats the other."""
    kept: list[str] = []
    whole = (cells.without_html(cuts.up_to_cut(cells.first_value("text", [text]))).strip() for text in texts)
    for text in whole:
        if not any(text.rstrip(".…") in other for other in kept):
            kept = [text, *(other for other in kept if other not in text)]
    return "\n\n".join(filter(None, kept))
