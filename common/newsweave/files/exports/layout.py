"""What the layouts of all the databases have in common."""

import re
from collections.abc import Iterable, Iterator

from newsweave.text.dates import parse_date

COPYRIGHT = re.compile(r"\s*(?:copyright\b|©|\(c\))|.*all rights reserved\.?$", re.I)

_UP_TO_YEAR = re.compile(r".{3,30}?\b(?:19|20)\d\d\b")
_PAGE_NUMBER = re.compile(r"\s*Page \d+ of \d+\b.{0,200}")
_LONGEST_DATE = 100


def chunks(lines: list[str], mark: re.Pattern[str]) -> Iterator[tuple[list[str], re.Match[str] | None]]:
    """The lines between marks, without page numbers, each run with the mark that ends it."""
    run: list[str] = []
    for line in lines:
        if found := mark.fullmatch(line.strip()):
            yield run, found
            run = []
        elif not _PAGE_NUMBER.fullmatch(line):
            run.append(line)
    yield run, None


def date_in(line: str) -> float | None:
    """The date that a line starts with, as in "March 5, 2019, Tuesday, Final Edition"."""
    line = line.strip()
    if len(line) > _LONGEST_DATE or not (opening := _UP_TO_YEAR.match(line)) or COPYRIGHT.match(line):
        return None
    date = parse_date(line)
    return parse_date(opening[0]) if date is None else date


def filled(lines: Iterable[str]) -> list[str]:
    return [" ".join(line.split()) for line in lines if line.strip()]


def body(lines: Iterable[str]) -> str:
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()
