"""Articles to tagged sentences, and on to records."""

import re
from collections.abc import Sequence

from newsweave.language import casing, sentences
from newsweave.language.pipeline import Pipeline
from newsweave.language.tagged import TaggedSentence
from newsweave.records import Article, Record
from newsweave.settings import Settings

_BLANK = re.compile(r"[\s\x00-\x1f\x7f\u200b\ufeff]")


class Extractor:
    """Finds the sentences of articles and the names in them. Loads the model; use it from one thread."""

    def __init__(self, settings: Settings, *, threads: int = 1) -> None:
        self._pipeline = Pipeline(settings, threads=threads)

    def extract(self, articles: Sequence[Article]) -> list[Record]:
        from newsweave.language.recording import make_record

        return [make_record(*pair) for pair in zip(articles, self.tag(articles), strict=True)]

    def tag(self, articles: Sequence[Article]) -> list[list[TaggedSentence]]:
        """Every sentence of each article, headline first."""
        tagged = [_sentences(article) for article in articles]
        texts = [text for article in tagged for text in self._as_prose(article)]
        readings = iter(self._pipeline.read(texts))
        for article in tagged:
            for sentence in article:
                sentence.spans, sentence.nouns = next(readings)
        return tagged

    def _as_prose(self, article: list[TaggedSentence]) -> list[str]:
        odd = [
            casing.is_headline_case(s.text) or (s.start is None and casing.is_title_case(s.text))
            for s in article
        ]
        spellings = casing.Spellings([s.text for s, o in zip(article, odd) if not o], self._pipeline.ranks)
        return [spellings.recase(s.text) if o else s.text for s, o in zip(article, odd)]


def _sentences(article: Article) -> list[TaggedSentence]:
    title = _BLANK.sub(" ", article.title).strip()[: sentences.LONGEST]
    headline = [TaggedSentence(title, None, [])] if title else []
    return headline + [
        TaggedSentence(_BLANK.sub(" ", article.text[start:end]), start, [])
        for start, end in sentences.split(article.text)
    ]
