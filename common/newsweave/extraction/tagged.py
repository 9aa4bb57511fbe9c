"""What the spaCy pipeline finds in an article, before names are resolved."""

import msgspec


class Span(msgspec.Struct, array_like=True, frozen=True, gc=False):
    """A name in a sentence: `person`, `org`, `place` or a type of the user's."""

    start: int
    end: int
    type: str


class TaggedSentence(msgspec.Struct, array_like=True, gc=False):
    """Any sentence of an article, with or without names."""

    text: str
    # Where it starts in the article's text; None for the headline.
    start: int | None
    spans: list[Span]
    # None when the pipeline does not tag parts of speech.
    nouns: list[str] | None = None
