"""The default model as a spaCy component: CTranslate2 runs the encoder, and NumPy the classifier."""

import json
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import ctranslate2
import numpy as np
from numpy.typing import NDArray
from spacy.language import Language
from spacy.tokens import Doc, Span
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers

from newsweave.extraction.ner.model import HEAD_FILE, VOCABULARY_FILE

COMPONENT = "newsweave_bert"

# Larger batches fall out of the processor's cache. Padding costs next to nothing, and is not counted.
_BATCH_PIECES = 400
# The model has 512 positions, but was trained on sentences.
_ROW_PIECES = 250
# Only a word's first piece is classified; the tail of an address or a hash adds nothing.
_WORD_PIECES = 12
# The training text is ASCII.
_PLAIN = str.maketrans({"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "--", "…": "..."})


class _Row(NamedTuple):
    """One input of the encoder: the word pieces, and for each word its token and its first piece."""

    doc: Doc
    pieces: list[int]
    tokens: list[int]
    firsts: list[int]


class BertRecognizer:
    """Sets `doc.ents` on documents of about a sentence each.

    With `exact`, rows are never padded, so that a result does not depend on what else is in its batch.
    """

    def __init__(self, folder: Path, *, threads: int, exact: bool) -> None:
        self._encoder = ctranslate2.Encoder(str(folder), compute_type="int8", intra_threads=threads)
        self._exact = exact
        with np.load(folder / HEAD_FILE) as head:
            self._weight, self._bias = head["weight"].T, head["bias"]
            self._labels: list[str] = head["labels"].tolist()
        self._barred = np.array(
            [
                [-np.inf if label[0] == "I" and label[2:] != before[2:] else 0 for label in self._labels]
                for before in self._labels
            ]
        )
        pieces = json.loads((folder / VOCABULARY_FILE).read_bytes())
        # Commoner pieces have lower ids.
        self.vocabulary: dict[str, int] = {piece: index for index, piece in enumerate(pieces)}
        tokenizer = Tokenizer(models.WordPiece(self.vocabulary))
        tokenizer.normalizer = normalizers.BertNormalizer(lowercase=False)
        tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
        self._tokenizer = tokenizer.compile()
        self._pieces = lru_cache(maxsize=1 << 16)(self._split_word)

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 1000) -> Iterator[Doc]:
        docs = iter(docs)
        while group := list(islice(docs, batch_size)):
            for batch in self._batches([row for doc in group for row in self._rows(doc)]):
                states = np.asarray(
                    self._encoder.forward_batch([row.pieces for row in batch]).last_hidden_state
                )
                for row, state in zip(batch, states, strict=True):
                    # Not a matrix product, for which the BLAS would start threads of its own.
                    scores = np.einsum("ws,sl->wl", state[row.firsts], self._weight) + self._bias
                    row.doc.set_ents(self._entities(row, self._decode(scores)), default="unmodified")
            yield from group

    def _split_word(self, word: str) -> list[int]:
        plain = '"' if word in ("``", "''") else unicodedata.normalize("NFC", word).translate(_PLAIN)
        return self._tokenizer.encode(plain, add_special_tokens=False).ids[:_WORD_PIECES]

    def _rows(self, doc: Doc) -> list[_Row]:
        rows: list[_Row] = []
        for token in doc:
            if pieces := self._pieces(token.text):
                if not rows or len(rows[-1].pieces) > _ROW_PIECES:
                    rows.append(_Row(doc, [self.vocabulary["[CLS]"]], [], []))
                rows[-1].tokens.append(token.i)
                rows[-1].firsts.append(len(rows[-1].pieces))
                rows[-1].pieces.extend(pieces)
        for row in rows:
            row.pieces.append(self.vocabulary["[SEP]"])
        return rows

    def _batches(self, rows: list[_Row]) -> Iterator[list[_Row]]:
        batch: list[_Row] = []
        size = 0
        for row in sorted(rows, key=lambda row: len(row.pieces)):
            if size >= _BATCH_PIECES or (self._exact and batch and len(row.pieces) > len(batch[0].pieces)):
                yield batch
                batch, size = [], 0
            batch.append(row)
            size += len(row.pieces)
        if batch:
            yield batch

    def _decode(self, scores: NDArray[np.float32]) -> list[int]:
        """The best labels in which every name has a beginning and one type (Viterbi)."""
        outside = self._labels.index("O")
        path: list[int] = scores.argmax(axis=1).tolist()
        if not self._barred[[outside, *path[:-1]], path].any():
            return path
        best, steps = scores[0] + self._barred[outside], []
        for score in scores[1:]:
            options = best[:, None] + self._barred
            steps.append(options.argmax(axis=0))
            best = options.max(axis=0) + score
        path = [int(best.argmax())]
        for step in reversed(steps):
            path.append(int(step[path[-1]]))
        return path[::-1]

    def _entities(self, row: _Row, path: list[int]) -> list[Span]:
        found: list[Span] = []
        for token, index in zip(row.tokens, path, strict=True):
            position, _, label = self._labels[index].partition("-")
            if label:
                start = found.pop().start if position == "I" else token
                found.append(Span(row.doc, start, token + 1, label))
        return found


@Language.factory(COMPONENT, assigns=["doc.ents"])
def _make_recognizer(nlp: Language, name: str, folder: str, threads: int, exact: bool) -> BertRecognizer:
    return BertRecognizer(Path(folder), threads=threads, exact=exact)
