"""Articles to tagged sentences, and on to records."""

import re
from collections.abc import Sequence
from itertools import chain

from newsweave.extraction.ner import coherence
from newsweave.extraction.ner.memory import NameMemory
from newsweave.extraction.ner.patterns import Patterns
from newsweave.extraction.ner.pipeline import Pipeline, Reading
from newsweave.extraction.recording import make_record
from newsweave.extraction.tagged import TaggedSentence
from newsweave.extraction.text import casing, sentences
from newsweave.records import Article, Record
from newsweave.settings import DEFAULT_MODEL, Settings

# Each becomes one space, so that offsets into a sentence hold for the article too.
_BLANK = re.compile(r"[\s\x00-\x1f\x7f\u200b\ufeff\ud800-\udfff]")


class Extractor:
    """Finds the sentences of articles and the names in them. Loads the model; use it from one thread."""

    def __init__(self, settings: Settings, *, threads: int = 1) -> None:
        self._patterns = Patterns(settings.patterns)
        self._pipeline = Pipeline(settings, threads=threads)
        # Other pipelines read every sentence, for its nouns.
        remembers = settings.model == DEFAULT_MODEL and not settings.exact_ner
        self._memory = NameMemory(self._pipeline.names) if remembers else None

    def extract(self, articles: Sequence[Article]) -> list[Record]:
        return [make_record(*pair) for pair in zip(articles, self.tag(articles), strict=True)]

    def tag(self, articles: Sequence[Article]) -> list[list[TaggedSentence]]:
        """Every sentence of each article, headline first."""
        tagged = [_sentences(article) for article in articles]
        # The headline is read last, when the body has shown what its names are.
        ordered = [sorted(article, key=lambda sentence: sentence.start is None) for article in tagged]
        readings = self._read([casing.as_prose(article, self._pipeline.ranks) for article in ordered])
        for sentence, reading in zip(chain.from_iterable(ordered), readings, strict=True):
            sentence.spans, sentence.nouns = reading
        for article in tagged:
            coherence.reconcile(article)
            for sentence in article:
                sentence.spans = self._patterns.overrule(sentence.text, sentence.spans)
        return tagged

    def _read(self, articles: list[list[str]]) -> list[Reading]:
        if self._memory:
            return [Reading(names) for article in self._memory.tag(articles) for names in article]
        return self._pipeline.read(list(chain.from_iterable(articles)))


def _sentences(article: Article) -> list[TaggedSentence]:
    title = _BLANK.sub(" ", article.title)[: sentences.LONGEST].rstrip()
    headline = [TaggedSentence(title, None, [])] if title else []
    return headline + [
        TaggedSentence(_BLANK.sub(" ", article.text[start:end]), start, [])
        for start, end in sentences.split(article.text)
    ]
