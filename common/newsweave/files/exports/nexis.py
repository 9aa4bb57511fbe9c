"""Nexis, in both its layouts.

Nexis Uni gives the headline, the outlet, the date, some fields, "Body", the text and "End of Document". The
older layout starts each article with "1 of 10 DOCUMENTS", then gives the outlet, the date and the headline.
"""

import re
from collections.abc import Iterator
from itertools import takewhile

from newsweave.files.exports.layout import COPYRIGHT, body, chunks, date_in, filled
from newsweave.records import Article

_END = re.compile(r"End of Document|Ende des Dokuments|Fin du document|Einde van (?:het )?document", re.I)
_BODY = ("Body", "Corps", "Text", "Tekst")
_AFTER_BODY = re.compile(r"\s*(?:(?:Classification|Graphic|Notes|Correction)$|Load-Date\s?:)")
_LABELLED = re.compile(r"[A-Z][\w -]{2,20}\s?:\s")
_NUMBER = re.compile(
    r"(?:FOCUS - )?\d+ (?:of|van|de|sur) \d+ DOCUMENT(?:S|EN|OS)?|Do[ck]ument \d+ (?:of|von|de|sur|van) \d+"
)
# Capitals and a colon also open each turn of a transcript, so the fields are known by name.
_BEFORE_TEXT = (
    "BYLINE SECTION LENGTH DATELINE HIGHLIGHT HEADLINE SOURCE SERIES NAME EDITION TYPE GUESTS ANCHORS"
)
_BEFORE_TEXT += " AUTOR RUBRIK LÄNGE AUTEUR RUBRIQUE LONGUEUR ORIGINE BODY"
_AFTER_TEXT = (
    "LOAD-DATE LANGUAGE PUBLICATION-TYPE JOURNAL-CODE DOCUMENT-TYPE GRAPHIC URL SUBJECT CORRECTION-DATE"
)
_AFTER_TEXT += " UPDATE SPRACHE GRAFIK DATE-CHARGEMENT LANGUE"
_HEAD_FIELD, _TAIL_FIELD = (
    re.compile(rf"\s*({'|'.join(labels.split())}) ?:\s*(.*)") for labels in (_BEFORE_TEXT, _AFTER_TEXT)
)
_EDITION = re.compile(r" {8}|\s*(?:\S+ ){0,4}(?:Edition|EDITION)(?: \d+)?;?$")
_COVER = re.compile(r"^Job Number:\s*\d+\s+Documents? \(\d+\)", re.M)
_COVER_WITHIN = 500
_HEAD_LINES = 12
_HEADLINE_LINES = 3


def articles(lines: list[str]) -> Iterator[Article]:
    runs = list(chunks(lines, _END))
    if len(runs) == 1 or not any(line.strip() in _BODY for line in lines):
        return
    for run, end in runs:
        start = next((number for number, line in enumerate(run) if line.strip() in _BODY), None)
        # Without "Body" there is only a headline; after the last mark, only a download that was cut off.
        if start is not None or (end and filled(run)):
            article = _head(filled(run[:start]))
            text = takewhile(
                lambda line: not _AFTER_BODY.match(line), [] if start is None else run[start + 1 :]
            )
            # Each page of a PDF repeats the headline.
            article.text = body(line for line in text if not line or line.strip() != article.title)
            yield article


def is_list_of_documents(text: str) -> bool:
    """The cover page alone, which lies beside the articles in a download of separate files."""
    return bool(_COVER.search(text[:_COVER_WITHIN])) and "Client/Matter" in text


def _head(lines: list[str]) -> Article:
    """Read from the end, as a cover page may come before the first article."""
    for number in reversed(range(max(1, len(lines) - 2 * _HEAD_LINES), len(lines))):
        if not _LABELLED.match(lines[number]) and (date := date_in(lines[number])) is not None:
            above = list(dict.fromkeys(lines[: number - 1]))
            whole = len(above) <= _HEADLINE_LINES and not any(map(_LABELLED.match, above[:-1]))
            title = " ".join(above if whole else lines[number - 2 : number - 1])
            return Article(title=title, text="", source=lines[number - 1], published=date)
    return Article(title="".join(lines[:1]), text="")


def numbered_articles(lines: list[str]) -> Iterator[Article]:
    runs = [run for run, _ in chunks(lines, _NUMBER)][1:]
    if any(_HEAD_FIELD.match(line) or _TAIL_FIELD.match(line) for run in runs for line in run):
        yield from (_numbered(run) for run in runs if filled(run))


def _numbered(run: list[str]) -> Article:
    head = [number for number, line in enumerate(run) if line.strip()][:_HEAD_LINES]
    dated = next((number for number in head[1:] if date_in(run[number]) is not None), head[0])
    outlets = [line for line in filled(run[: max(dated, head[0] + 1)]) if not COPYRIGHT.match(line)]
    published = date_in(run[dated])
    # Text files put an empty line between paragraphs and wrap them; converted documents may do neither.
    spaced = "" in run[head[0] : head[-1]]
    paragraphs = [
        paragraph
        for paragraph in re.split(r"\n{2,}" if spaced else r"\n", "\n".join(run[dated:]))[1:]
        if paragraph.strip()
    ]
    while paragraphs and _EDITION.match(paragraphs[0]):
        del paragraphs[0]
    end = next((number for number, each in enumerate(paragraphs) if _TAIL_FIELD.match(each)), len(paragraphs))
    if published is None:
        loaded = (found[2] for each in paragraphs[end:] if (found := _TAIL_FIELD.match(each)))
        published = next((date for text in loaded if (date := date_in(text)) is not None), None)
    title, text = _headline_and_text(paragraphs[:end])
    return Article(title=title, text=text, source="".join(outlets[:1]), published=published)


def _headline_and_text(paragraphs: list[str]) -> tuple[str, str]:
    while paragraphs and COPYRIGHT.match(paragraphs[-1]):
        paragraphs.pop()
    fields = [_HEAD_FIELD.match(paragraph) for paragraph in paragraphs]
    first = next((number for number, field in enumerate(fields[: _HEADLINE_LINES + 1]) if field), 1)
    title, text = " ".join(paragraphs[:first]), []
    start = first + len(list(takewhile(bool, fields[first:])))
    for paragraph, field in zip(paragraphs[first:start], filter(None, fields[first:start]), strict=True):
        if field[1] == "HEADLINE":
            title = paragraph[field.start(2) :]
        elif field[1] == "BODY":
            text.append(paragraph[field.start(2) :])
    return " ".join(title.split()), "\n\n".join(text + paragraphs[start:]).strip()
