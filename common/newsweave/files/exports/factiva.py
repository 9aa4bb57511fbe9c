"""Factiva. Each article ends with its accession number, as in "Document FENC000020190305ef3500001".

The fields above the text are either bare, in a fixed order around the count of words, or each has a code.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from newsweave.files.exports.layout import COPYRIGHT, body, chunks, date_in, filled
from newsweave.records import Article
from newsweave.text.dates import parse_date

_ACCESSION = re.compile(
    r"(?:AN[\s|]+)?(?:Do[ck]ument[oe]?|Документ|文書|文件) ([A-Za-z0-9]{3,10}\d{8}[a-z0-9]{1,12})"
)
_WORD_COUNT = re.compile(
    r"\d[\d,. ]* ?(?:words?|mots|Wörter|palabras|parole|palavras|woorden|слов\w*|語|字)", re.I
)
_TIME = re.compile(r"\d\d?:\d\d(?: [AP]M)?(?: [A-Z]{2,4})?")
_CODES = "CLM SE HD BY CR WC PD ET SN SC NGC GC ED PG VOL LA CY LP TD CT RF ART CO IN NS RE IPC IPD PUB AN"
_CODED = re.compile(rf"\s*({'|'.join(_CODES.split())})(?:$|(?P<gap>[\s|]+)(?P<value>.*))")
_AUTHORS = re.compile(
    r"(?:By|BY|Par|Von|Por) .*|(?:[A-Z][\w.'’-]*+ ?){2,3}(?:(?:,| ?and| ?&) (?:[A-Z][\w.'’-]*+ ?){2,3})*"
)
_RELEASED = re.compile(r"\s*Released: \d{4}-")
_ABOVE_COUNT = 4
_BELOW_SOURCE = 8


def articles(lines: list[str]) -> Iterator[Article]:
    runs = list(chunks(lines, _ACCESSION))
    if len(runs) == 1:
        return
    for run, end in runs:
        # After the last number comes a summary of the search, or an article that was cut off.
        if article := _coded(run) or _bare(run) or (end and Article(text=body(run))):
            article.id = end[1] if end else ""
            yield article


def _coded(run: list[str]) -> Article | None:
    fields: defaultdict[str, list[str]] = defaultdict(list)
    code = ""
    for line in run:
        found = _CODED.match(line)
        # In the text, "IN THE end" is no field.
        if found and (code not in ("LP", "TD") or found["gap"] != " " or _follows_text(found)):
            code, line = found[1], found["value"] or ""
        fields[code].append(line)
    if not ("PD" in fields and "SN" in fields):
        return None
    title, date, time, source = (" ".join(filled(fields[code])) for code in ("HD", "PD", "ET", "SN"))
    text = body([*fields["LP"], "", *fields["TD"]])
    return Article(title=title, text=text, source=source, published=_published(date, time))


def _follows_text(found: re.Match[str]) -> bool:
    return found[1] in ("TD", "CT", "RF", "IPC", "IPD", "PUB") or " : " in found["value"]


def _bare(run: list[str]) -> Article | None:
    numbers = [number for number, line in enumerate(run) if line.strip()]
    lines = filled(run)
    counts = (place for place, line in enumerate(lines[:-2]) if _WORD_COUNT.fullmatch(line))
    count = next((place for place in counts if date_in(lines[place + 1]) is not None), None)
    if count is None:
        return None
    time = lines[count + 2] if _TIME.fullmatch(lines[count + 2]) else ""
    source = min(count + 2 + bool(time), len(lines) - 1)
    below = range(source + 1, min(len(lines), source + 1 + _BELOW_SOURCE))
    # The code of the outlet, the edition, the page and the language are short, and the copyright is last.
    last = next(
        (place for place in below if COPYRIGHT.match(lines[place]) or "Copyright" in lines[place]), None
    )
    if last is None:
        last = next((place - 1 for place in below if lines[place].count(" ") > 3), source)
    return Article(
        title=_headline(lines[max(0, count - _ABOVE_COUNT) : count]),
        text=body(line for line in run[numbers[last] + 1 :] if not _RELEASED.match(line)),
        source=lines[source],
        published=_published(lines[count + 1], time),
    )


def _headline(lines: list[str]) -> str:
    """Of a section, a headline and a byline, any of which may be missing."""
    if len(lines) > 1 and _AUTHORS.fullmatch(lines[-1]) and (" " in lines[-2] or lines[-1].startswith("By ")):
        lines = lines[:-1]
    return max(lines[-2:], key=len, default="")


def _published(date: str, time: str) -> float | None:
    return parse_date(f"{date} {time}") or date_in(date)
