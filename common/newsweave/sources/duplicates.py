"""Knowing a copy of an article from a look-alike.

A sketch has two parts. The bottom-k MinHash of the text's shingles tells how much of one text is in another
(Broder, "On the resemblance and containment of documents"). That cannot tell a copy from a form letter about
somebody else, so each sentence also leaves short hashes of its wording, its names and its figures.

Digests and sketches are stored with the records: changing how they are made changes the store's format.
"""

import hashlib
import re
import struct
import unicodedata
from collections import defaultdict
from zlib import crc32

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
_CHANGED_FIGURES = 0.2

# A text with less than all of these may be a stock phrase, and only its headline says what it is about.
_ENOUGH_WORDS = 40
_ENOUGH_NAMES = 2
_ENOUGH_DIGITS = 24

_CAPTION_WORDS = 8
_WORD = re.compile(r"\w+")
_SENTENCE_END = re.compile(r"(?<=[a-z\d)][a-z\d)][.!?])[\"'”’]? +(?=[\"'“‘]?[A-Z])")
_FULL_STOP = re.compile(r"[.!?…][\"'”’)]*$")
_NAME = re.compile(r"\b[A-Z][\w'’-]+(?: [A-Z][\w'’-]+)+")
_CREDIT = re.compile(
    r"\W*(?:(?:By|BY|by) (?:[A-Z]|our |staff )|(?:[Rr]eporting|Written|Edited|Editing|Story|Posted) by "
    r"|Additional reporting|Copyright |Source: |Photo: )|©"
)
_DATELINE = re.compile(r"(?:[A-Z]{3}|By |[^()]{0,40}\()(?:(?! [a-z]{3}).){0,80}?(?: -+ | ?[–—] ?)")


def digest(title: str, text: str) -> str:
    """Identifies a version of an article, whatever its spacing and letter case."""
    return _fingerprint(text)[:_TEXT_DIGITS] + _fingerprint(title)[:_TITLE_DIGITS]


def exact_key(digest: str, sketch: bytes) -> str:
    """What exact copies share. The headline is part of it only if the text alone says too little."""
    return digest[:_TEXT_DIGITS] if sketch else digest


def sketch(text: str) -> bytes:
    """What `is_copy` compares. Empty for a text that says too little to be known without its headline."""
    words: list[str] = []
    marks, names = [], set()
    for sentence, is_prose in _sentences(text):
        found = _WORD.findall(sentence)
        words += found
        marks.append(_mark(found, is_prose))
        if is_prose and len(names) < _ENOUGH_NAMES:
            names.update(_NAME.findall(sentence))
    if (
        len(words) < _ENOUGH_WORDS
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


def near_keys(sketch: bytes) -> list[str]:
    """The smallest hashes, in order. A copy and its original have most of them in common."""
    return [f"{value:x}" for value in _sample(sketch)[:_LOOKUP_SIZE]] if sketch else []


def is_copy(candidate: bytes, original: bytes) -> bool:
    """Whether a newly arrived text only repeats an earlier one, judging by their sketches."""
    if not candidate or not original:
        return False
    if candidate == original:
        return True
    return _is_contained(_sample(candidate), _sample(original)) and not _contradicts(
        _fillings(candidate), _fillings(original)
    )


def _fingerprint(text: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return hashlib.sha256(plain.encode()).hexdigest()


def _sentences(text: str) -> list[tuple[str, bool]]:
    """Each sentence, and whether it is prose. What outlets add (bylines, datelines) is left out."""
    sentences = []
    for line in text.splitlines():
        line = line.strip()
        if dateline := _DATELINE.match(line):
            line = line[dateline.end() :]
        for sentence in _SENTENCE_END.split(line):
            length = sentence.count(" ") + 1
            if not sentence or (length <= 2 * _CAPTION_WORDS and _CREDIT.match(sentence)):
                continue
            is_prose = length > _CAPTION_WORDS or bool(_FULL_STOP.search(sentence))
            if is_prose or any(map(str.isdigit, sentence)):
                sentences.append((sentence, is_prose))
    return sentences


def _mark(words: list[str], is_prose: bool) -> bytes:
    # Short words are no part of the wording: "van", "de" and "of" come and go with the names.
    wording = [word for word in words if len(word) > 3 and word.islower() and word.isalpha()]
    names = [word for word in words if not word.islower() and not word.isdigit()] if is_prose else []
    figures = [word for word in words if word[0].isdigit()]
    return _SENTENCE.pack(_hash(wording) & 0xFFFF, _hash(names) & 0xFFFF, _hash(figures) & 0xFF)


def _hash(words: list[str]) -> int:
    return crc32(" ".join(words).casefold().encode())


def _sample(sketch: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f">{sketch[0]}I", sketch, 1)


def _fillings(sketch: bytes) -> dict[int, set[tuple[int, int]]]:
    """For each wording, the names and figures that fill it."""
    fillings = defaultdict(set)
    for wording, names, figures in _SENTENCE.iter_unpack(sketch[1 + 4 * sketch[0] :]):
        fillings[wording].add((names, figures))
    return fillings


def _is_contained(new: tuple[int, ...], old: tuple[int, ...]) -> bool:
    shared = len(set(new).intersection(old))
    if shared < _FEWEST_SHARED:
        return False
    # Up to this hash both samples are complete, so they can be compared like the whole sets.
    ceiling = min(sample[-1] if len(sample) == _SAMPLE_SIZE else 1 << 32 for sample in (new, old))
    of_new, of_old = (shared / sum(value <= ceiling for value in sample) for sample in (new, old))
    return of_new >= _CONTAINED or (of_old >= _CONTAINED and of_new >= _OLD_SHARE)


def _contradicts(new: dict[int, set[tuple[int, int]]], old: dict[int, set[tuple[int, int]]]) -> bool:
    """Whether the same words are said of somebody else, or often with other figures."""
    common = new.keys() & old.keys()
    changed = 0
    for wording in common:
        ours, theirs = new[wording] - old[wording], old[wording] - new[wording]
        if ours and theirs:
            if {names for names, _ in ours}.isdisjoint(names for names, _ in theirs):
                return True
            changed += 1
    return changed > _CHANGED_FIGURES * len(common)
