"""ProQuest: a headline, then labelled fields, of which "Full text" or "Abstract" is the story."""

import re
from collections import defaultdict
from collections.abc import Iterator

from newsweave.files.exports.layout import body, date_in, filled
from newsweave.records import Article

# Without their spaces, which exports sometimes lose.
_LABELS = frozenset(
    """abstract author businessindexingterm caption company/organization copyright credit database details
    documenttype documenturl fulltext identifier/keyword lastupdated links location people proquestdocumentid
    publicationdate publicationinfo publicationtitle publicationyear subject title""".split()  # noqa: SIM905
)
_ALSO_IN_STORIES = ("location", "people", "title", "author", "subject", "details")
# In RTF and PDF the larger parts have a heading in capitals in place of a label.
_FIELD = re.compile(
    r"\s*(?:([A-Z][\w /]{2,30}?)(?: \(\w+\))? ?:[\s|]*(.*)|(FULL TEXT|ABSTRACT|DETAILS)(?: \(\w+\))?$)"
)
_RULE = re.compile(r"\s*(?:_{20,}|Document \d+ of \d+)$")
_NO_TEXT = re.compile(r"(?:None|Not) available\.?", re.I)
_DATE = re.compile(r"(?:\d\d? )?[A-Z][a-z]{2,8}\.?(?: \d\d?,)? \d{4}")

Fields = defaultdict[str, list[str]]


def articles(lines: list[str]) -> Iterator[Article]:
    if not any(_label(line)[0] == "proquestdocumentid" for line in lines if "ProQuest" in line):
        return
    for fields in _records(lines):
        if "proquestdocumentid" in fields or "fulltext" in fields:
            yield _article(fields)


def _records(lines: list[str]) -> Iterator[Fields]:
    fields: Fields = defaultdict(list)
    current = ""
    for previous, line, following in zip(["", *lines], lines, [*lines[1:], ""], strict=False):
        label, value = _label(line)
        # A story's own line may start with "Location:", but a field follows a gap or has another below.
        if current == "fulltext" and label in _ALSO_IN_STORIES and previous and not _label(following)[0]:
            label = ""
        if _RULE.match(line) or (label in ("fulltext", "title") and label in fields):
            yield fields
            fields, current = defaultdict(list), ""
        if not _RULE.match(line):
            current = label or current
            fields[current].append(value if label else line)
        if current == "database" and filled(fields[current]):
            yield fields
            fields, current = defaultdict(list), ""
    yield fields


def _label(line: str) -> tuple[str, str]:
    found = _FIELD.match(line)
    label = (found[1] or found[3]).replace(" ", "").lower() if found else ""
    return (label, found[2] or "") if found and label in _LABELS else ("", "")


def _article(fields: Fields) -> Article:
    def first(label: str) -> str:
        return "".join(filled(fields[label])[:1])

    texts = (body(fields[label]) for label in ("fulltext", "abstract"))
    dates = _DATE.findall(f"{first('publicationdate')} {first('publicationinfo')}")
    return Article(
        id=(number := first("proquestdocumentid")) and f"proquest-{number}",
        # A subtitle is often given twice.
        title=": ".join(dict.fromkeys((first("title") or first("")).split(": "))),
        text=next((text for text in texts if text and not _NO_TEXT.fullmatch(text)), ""),
        url=first("documenturl"),
        # The place follows the title: "The Fenwick Courier; Fenwick, Ont."
        source=first("publicationtitle").partition(";")[0].strip(),
        published=date_in(first("publicationdate")) or date_in("".join(dates[:1])),
    )
