"""The exports of news databases. Each is known by its wording, whatever kind of file holds it."""

import re
from collections import Counter

from newsweave.files.exports import factiva, nexis, proquest
from newsweave.records import Article

_READERS = (proquest.articles, factiva.articles, nexis.articles, nexis.numbered_articles)
# What an article has one of.
_ONCE_EACH = {
    "rule": re.compile(r"([-_=*#~])(?: ?\1){9,}"),
    "number": re.compile(
        r"\W*(?:\w+ )?\d+ ?(?:of|/) ?\d+(?: \w+)?\W*|(?i:\W*(?:article|story|document) #?\d+\W*)"
    ),
    "dated": re.compile(r"(?:\w+,? )?(?:\d\d? \w+\.?|\w+\.? \d\d?,) \d{4}|\d+[-/.]\d\d?[-/.]\d+"),
    "byline": re.compile(r"By [A-Z][\w.'’-]+ [A-Z].{1,60}"),
    "copyright": re.compile(r"(?:Copyright|©|\([cC]\)) .{0,200}"),
    **{
        label: re.compile(rf"{label}\w* ?:.+", re.I)
        for label in ("headline", "title", "date", "source", "byline", "author", "publi")
    },
}
_SEVERAL = 3
_LONGEST_LINE = 300


def split(text: str) -> list[Article]:
    """The articles of an export. Empty if the text is no export that is known."""
    lines = [line.rstrip() for line in text.splitlines()]
    return next((found for read in _READERS if (found := list(read(lines)))), [])


def seems_many(text: str) -> bool:
    """Whether a text has, several times over and with prose between, a line that an article has once."""
    counts: Counter[str] = Counter()
    since_prose: set[str] = set()
    for line in map(str.strip, text.splitlines()):
        short = len(line) < _LONGEST_LINE
        kind = next((kind for kind, form in _ONCE_EACH.items() if short and form.fullmatch(line)), "")
        if kind and kind not in since_prose and not line.lower().startswith("page"):
            since_prose.add(kind)
            # Rules stand between the articles, so there is one fewer of them.
            counts[kind] += 1 + (kind == "rule" and not counts[kind])
            if counts[kind] >= _SEVERAL:
                return True
        elif not kind and line.count(" ") >= 8:
            since_prose.clear()
    return False
