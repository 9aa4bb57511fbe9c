"""The spaCy pipeline that `NEWSWEAVE_MODEL` names, and its findings in newsweave's terms."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, cast

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab

from newsweave.entities import ORG, PERSON, PLACE
from newsweave.errors import BadInput
from newsweave.extraction.ner import bert, model
from newsweave.extraction.ner.spans import mend
from newsweave.extraction.tagged import Span
from newsweave.extraction.text.words import WORD
from newsweave.settings import DEFAULT_MODEL, Settings

# The labels of CoNLL, OntoNotes and WikiNER. Dates, works, nationalities and the like are left out.
_TYPES = {
    "PER": PERSON,
    "PERSON": PERSON,
    "ORG": ORG,
    "ORGANIZATION": ORG,
    "LOC": PLACE,
    "LOCATION": PLACE,
    "GPE": PLACE,
    "FAC": PLACE,
    "PLACE": PLACE,
}


class Reading(NamedTuple):
    """The names in a text, and its nouns if the pipeline tags them."""

    spans: list[Span]
    nouns: list[str] | None = None


class Pipeline:
    """Reads texts of about a sentence each."""

    def __init__(self, settings: Settings, *, threads: int) -> None:
        # Spellings by how common they are, the commonest lowest. Only the default model has them.
        self.ranks: Mapping[str, int] = {}
        if settings.model == DEFAULT_MODEL:
            self._nlp = _blank()
            config = {
                "folder": str(model.converted(settings)),
                "threads": threads,
                "exact": settings.exact_ner,
            }
            self.ranks = cast(
                bert.BertRecognizer, self._nlp.add_pipe(bert.COMPONENT, config=config)
            ).vocabulary
        else:
            model.check_pipeline(settings.model)
            self._nlp = _load(settings.model)

    def read(self, texts: Sequence[str]) -> list[Reading]:
        # Outside a memory zone, spaCy keeps every word that it has ever seen.
        with self._nlp.memory_zone():
            return [_reading(doc, text) for doc, text in zip(self._nlp.pipe(texts), texts, strict=True)]

    def names(self, texts: Sequence[str]) -> list[list[Span]]:
        return [reading.spans for reading in self.read(texts)]


def _blank() -> Language:
    """A pipeline that only splits a text into words, and works out none of their lexical attributes."""
    vocab = Vocab()

    def tokenize(text: str) -> Doc:
        words, spaces = spacy.util.get_words_and_spaces(WORD.findall(text), text)
        return Doc(vocab, words=words, spaces=spaces)

    return Language(vocab, create_tokenizer=lambda _: tokenize)


def _load(name: str) -> Language:
    folder = Path(name).expanduser()
    try:
        # Sentences are split already, and the parser would be half of the cost.
        return spacy.load(folder if folder.is_dir() else name, exclude=["parser", "senter", "lemmatizer"])
    except Exception as error:  # A pipeline is a package, and may raise anything.
        reason = str(error).strip().partition("\n")[0].rstrip(".")
        raise BadInput(
            f'The spaCy pipeline "{name}" (NEWSWEAVE_MODEL) cannot be loaded: {reason}.'
        ) from error


def _reading(doc: Doc, text: str) -> Reading:
    spans = [
        Span(entity.start_char, entity.end_char, kind)
        for entity in doc.ents
        if (kind := _TYPES.get(entity.label_.upper()))
    ]
    tagged = doc.has_annotation("POS")
    nouns = [token.lower_ for token in doc if token.pos_ in ("NOUN", "PROPN")] if tagged else None
    return Reading(mend(text, spans), nouns)
