"""Knowing a copy of an article from a look-alike.

A sketch has two parts. The bottom-k MinHash of the text's shingles tells how much of one text is in another
(Broder, "On the resemblance and containment of documents"). That cannot tell a copy from a form letter about
somebody else, so each sentence also leaves short hashes of its wording, its names and its figures.

Digests and sketches are stored with the records: changing how they are made changes the store's format.
That is why this file has a sentence splitter and a credit detector of its own. The extractor's are better and
may go on improving, but a sketch must come out the same for ever: with the extractor's splitter, over a third
of stored political stories would no longer match their own text. Its credit detector also needs tagged names,
and a copy is turned away before any tagging.
"""

import hashlib
import re
import struct
import unicodedata
from bisect import bisect
from collections import defaultdict
from typing import NamedTuple
from zlib import crc32

from newsweave.languages.english.copies import CREDIT, DATELINE, MONTH

_TEXT_DIGITS = 16
_TITLE_DIGITS = 8
_SHINGLE_WORDS = 4
_SAMPLE_SIZE = 48
_LOOKUP_SIZE = 16
_MOST_SENTENCES = 400
_SENTENCE = struct.Struct(">HHB")

# A copy lies almost wholly within its original, or the original within it. In the second case it must not
# add much, or it is a fuller story.
_CONTAINED = 0.85
_OLD_SHARE = 0.6
_FEWEST_SHARED = 4
_FEWEST_SHINGLES = 24
_CHANGED_FIGURES = 0.1
_LEAD_SENTENCES = 2
_OWN_SHARE = 0.1

# A text with less than all of these may be a stock phrase, and only its headline says what it is about.
_ENOUGH_WORDS = 40
_ENOUGH_PROSE = 16
_ENOUGH_NAMES = 2
_ENOUGH_DIGITS = 24

_CAPTION_WORDS = 8
_MOST_CREDITS = 4
_WORD = re.compile(r"\w+")
_SENTENCE_END = re.compile(r"(?<=[\w)]{2}[.!?])[\"'”’]? +(?![a-z])")
_STOPS = ".!?…\"'”’"
_NAME = re.compile(r"\b[A-Z][\w'’-]+(?: [A-Z][\w'’-]+)+")


class _Mark(NamedTuple):
    wording: int
    names: int
    figures: int


def digest(title: str, text: str) -> str:
    """Identifies a version of an article, whatever its spacing, letter case and style of quotation marks."""
    return _fingerprint(text)[:_TEXT_DIGITS] + _fingerprint(title)[:_TITLE_DIGITS]


def exact_key(digest: str, sketch: bytes) -> str:
    """What exact copies share. The headline is part of it only if the text alone says too little."""
    return digest[:_TEXT_DIGITS] if sketch else digest


def sketch(text: str) -> bytes:
    """What `is_copy` compares. Empty for a text that says too little to be known without its headline."""
    words: list[str] = []
    names: set[str] = set()
    marks, prose = [], 0
    sentences = _sentences(text)
    for place, (sentence, is_prose) in enumerate(sentences, 1):
        found = _WORD.findall(sentence)
        words += found
        finished = sentence[-1] in _STOPS
        marks.append(_mark(found, is_prose, cut=place == len(sentences) and not finished))
        prose += len(found) if finished else 0
        if is_prose and len(names) < _ENOUGH_NAMES:
            names.update(name for name in _NAME.findall(sentence) if not MONTH.search(name))
    if (
        len(words) < _ENOUGH_WORDS
        and prose < _ENOUGH_PROSE
        and len(names) < _ENOUGH_NAMES
        and sum(len(word) for word in words if word.isdigit()) < _ENOUGH_DIGITS
    ):
        return b""
    tokens = " ".join(words).casefold().encode().split()
    shingles = zip(*(tokens[start:] for start in range(_SHINGLE_WORDS)), strict=False)
    sample = sorted(set(map(crc32, map(b" ".join, shingles))))[:_SAMPLE_SIZE]
    return struct.pack(f">B{len(sample)}I", len(sample), *sample) + b"".join(marks[:_MOST_SENTENCES])


def same_headline(digest: str, other: str) -> bool:
    return digest[_TEXT_DIGITS:] == other[_TEXT_DIGITS:] != _fingerprint("")[:_TITLE_DIGITS]


def headline_key(digest: str) -> str:
    """What articles with one headline share."""
    return f"#{digest[_TEXT_DIGITS:]}"


def has_text(digest: str) -> bool:
    return digest[:_TEXT_DIGITS] != _fingerprint("")[:_TEXT_DIGITS]


def near_keys(sketch: bytes) -> list[str]:
    """The lead sentence, then the smallest hashes. A copy and its original have most of them in common."""
    if not sketch:
        return []
    lead = _packed_marks(sketch)[: _SENTENCE.size].hex()
    return [lead, *(f"{value:x}" for value in _sample(sketch)[:_LOOKUP_SIZE])]


def is_copy(candidate: bytes, original: bytes) -> bool:
    """Whether a newly arrived text only repeats an earlier one, judging by their sketches."""
    if not candidate or not original:
        return False
    if candidate == original:
        return True
    samples = _sample(candidate), _sample(original)
    if max(map(len, samples)) < _FEWEST_SHINGLES:
        return False
    shared, of_new, of_old = _overlap(*samples)
    # The opening of a long text leaves too few hashes in its sample to be judged by them alone.
    if of_new >= _CONTAINED and _packed_marks(original).startswith(_packed_marks(candidate)):
        return True
    if shared < _FEWEST_SHARED or (of_new < _CONTAINED and (of_old < _CONTAINED or of_new < _OLD_SHARE)):
        return False
    new, old = _marks(candidate), _marks(original)
    return not _contradicts(new, old) and not (_has_own_story(new, old) and _has_own_story(old, new))


def _fingerprint(text: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    for curly, straight in zip("‘’“”–—", "''\"\"--", strict=True):
        plain = plain.replace(curly, straight)
    return hashlib.sha256(plain.encode()).hexdigest()


def _sentences(text: str) -> list[tuple[str, bool]]:
    """Each sentence, and whether it is prose. What outlets add (credits, datelines, labels above the lead)
    is left out."""
    sentences: list[tuple[str, bool]] = []
    for line in text.splitlines():
        for sentence in _SENTENCE_END.split(_after_credits(line.strip())):
            if not sentence or _is_credit(sentence):
                continue
            is_prose = sentence.count(" ") >= _CAPTION_WORDS or sentence[-1] in _STOPS
            if is_prose or sentences or any(map(str.isdigit, sentence)):
                sentences.append((sentence, is_prose))
    return sentences


def _after_credits(line: str) -> str:
    for _ in range(_MOST_CREDITS):
        if dateline := DATELINE.match(line):
            line = line[dateline.end() :]
        elif CREDIT.match(line) and (end := _SENTENCE_END.search(line)) and _is_credit(line[: end.start()]):
            line = line[end.end() :]
        else:
            break
    return line


def _is_credit(sentence: str) -> bool:
    return bool(CREDIT.match(sentence)) and sentence.count(" ") < 2 * _CAPTION_WORDS


def _mark(words: list[str], is_prose: bool, *, cut: bool) -> bytes:
    # Short words are no part of the wording: "van", "de" and "of" come and go with the names.
    wording = [word for word in words if len(word) > 3 and word.islower() and word.isalpha()]
    names = [word for word in words if not word.islower() and not word.isdigit()] if is_prose else []
    figures = [word for word in words if word[0].isdigit()]
    if cut:
        # Half a sentence has fewer names and figures than the whole, which is no contradiction.
        wording, names, figures = [*wording, "…"], names if wording else [], []
    return _SENTENCE.pack(_hash(wording) & 0xFFFF, _hash(names) & 0xFFFF, _hash(figures) & 0xFF)


def _hash(words: list[str]) -> int:
    return crc32(" ".join(words).casefold().encode())


def _sample(sketch: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f">{sketch[0]}I", sketch, 1)


def _packed_marks(sketch: bytes) -> bytes:
    return sketch[1 + 4 * sketch[0] :]


def _marks(sketch: bytes) -> list[_Mark]:
    return list(map(_Mark._make, _SENTENCE.iter_unpack(_packed_marks(sketch))))


def _overlap(new: tuple[int, ...], old: tuple[int, ...]) -> tuple[int, float, float]:
    """How many hashes two samples share, and what part of each text that is."""
    shared = len(set(new).intersection(old))
    # Up to this hash both samples are complete, so they can be compared like the whole sets.
    ceiling = min(sample[-1] if len(sample) == _SAMPLE_SIZE else 1 << 32 for sample in (new, old))
    of_new, of_old = (bisect(sample, ceiling) for sample in (new, old))
    return shared, shared / of_new if of_new else 1.0, shared / of_old if of_old else 1.0


def _contradicts(new: list[_Mark], old: list[_Mark]) -> bool:
    """Whether the same words are said of somebody else, or often with other figures."""
    only_old = defaultdict(list)
    for mark in set(old).difference(new):
        only_old[mark.wording].append(mark.names)
    changed = [mark for mark in set(new).difference(old) if mark.wording in only_old]
    if any(mark.names not in only_old[mark.wording] for mark in changed):
        return True
    return len(changed) > _CHANGED_FIGURES * min(len(new), len(old))


def _has_own_story(marks: list[_Mark], others: list[_Mark]) -> bool:
    """Whether its lead, or a fair part of its body, is missing from the other text.

    If that holds both ways, what they share is background or a site's boilerplate. What follows the last
    shared sentence does not count, since that is where copies are trimmed and signed.
    """
    wordings, names = {mark.wording for mark in others}, {0, *(mark.names for mark in others)}
    own = [mark.wording not in wordings and mark.names not in names for mark in marks]
    while own and own[-1]:
        own.pop()
    return any(own[:_LEAD_SENTENCES]) or sum(own) > _OWN_SHARE * len(own)
