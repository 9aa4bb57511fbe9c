"""What a reader gives: articles, and what it has to say about the file."""

from typing import IO, NamedTuple

from newsweave.records import Article


class Placed(NamedTuple):
    """An article with the line or row where it starts."""

    line: int
    article: Article


class Problem(NamedTuple):
    """Something that was lost. Line 0 stands for the file, or the rest of it."""

    line: int
    reason: str


class Note(NamedTuple):
    """Something that was assumed. A user hears each wording once, however many files it is true of."""

    text: str


class Member(NamedTuple):
    """A file within an archive. Its stream is open until the next item is asked for."""

    name: str
    stream: IO[bytes]


class Unopened(NamedTuple):
    """A file within an archive that cannot be read at all."""

    name: str
    reason: str


UNDATED = Note("An article that gives no date is dated today.")

Item = Article | Placed | Problem | Note
