"""Where the sentences of a news text begin and end."""

import re
from collections.abc import Iterator
from itertools import pairwise

from newsweave.languages.english.sentences import (
    AFTER_A_MARK,
    LEADING_ABBREVIATIONS,
    OPENERS,
    SPEAKER,
    TRAILING_ABBREVIATIONS,
)

# Anything longer is a table or a text without punctuation, and is cut into parts.
LONGEST = 1000

# The widths at which wire services, mail programs and editors wrap their lines.
_WRAP_WIDTHS = range(36, 133)
_LINE = re.compile(r"[^\n\r\v\f\x1c-\x1e\x85\u2028\u2029]+")
_BULLET = re.compile(r"\s*(?:[-*•·▪►–]|\d{1,2}[.)])\s")
_CLOSERS = "\"'”’»)]"
_STOP = re.compile(
    rf"(?<![.!?…])[.!?…]++[{re.escape(_CLOSERS)}]*+(?=\s|(?<=[a-z]{{2}}\.)[A-Z][a-z]+ )|[。！？]"
)
_NEXT_WORD = re.compile(r"""\s*+(?P<opening>["'`“‘«(\[<¿¡•*–—-]*+)\s*+(?P<word>\w*)(?P<dot>\.?)""")
_LAST_WORD = re.compile(r"[\w.]*$")
_INITIALS = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]|[^\W\d_]")


def split(text: str) -> list[tuple[int, int]]:
    """The start and end of each sentence, without the space around it."""
    return [
        part
        for start, end in _paragraphs(text)
        for sentence in pairwise([start, *_sentence_ends(text, start, end), end])
        for part in _bounded(text, *sentence)
    ]


def _paragraphs(text: str) -> Iterator[tuple[int, int]]:
    """A line break ends a paragraph, unless the line was only wrapped there."""
    lines = [line for line in _LINE.finditer(text) if not line[0].isspace()]
    if not lines:
        return
    # A few long lines, such as addresses, do not make a text unwrapped.
    width = sorted(len(line[0]) for line in lines)[len(lines) * 9 // 10]
    start = lines[0].start()
    for line, following in pairwise(lines):
        adjacent = text[line.end() : following.start()] in ("\n", "\r\n", "\r")
        if not (adjacent and _is_wrapped(line[0], following[0], width)):
            yield start, line.end()
            start = following.start()
    yield start, lines[-1].end()


def _is_wrapped(line: str, following: str, width: int) -> bool:
    if _BULLET.match(following):
        return False
    first_word = following.split(maxsplit=1)[0]
    if first_word.islower() or line.rstrip().endswith(","):
        return True
    if _indent(following) > _indent(line) or (line.isupper() and not following.isupper()):
        return False
    return width in _WRAP_WIDTHS and len(line) + len(first_word) >= 0.8 * width


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _sentence_ends(text: str, start: int, end: int) -> Iterator[int]:
    for stop in _STOP.finditer(text, start, end):
        before = _LAST_WORD.search(text, max(start, stop.start() - 20), stop.start())
        after = _NEXT_WORD.match(text, stop.end(), end)
        numbering = stop.start() - start < 3 and text[start : stop.start()].isdigit()
        if before and after and not numbering and _ends_sentence(before[0], stop[0], after):
            yield stop.end()


def _ends_sentence(word: str, stop: str, after: re.Match[str]) -> bool:
    if not after["word"] or after["word"].islower():
        return False
    if stop[0] in "!?":
        speaker = stop[-1] in _CLOSERS and SPEAKER.match(after.string, after.start())
        return not speaker and after["word"] not in AFTER_A_MARK
    if stop != ".":
        return True
    if word in LEADING_ABBREVIATIONS or (word.isupper() and word.title() in LEADING_ABBREVIATIONS):
        return False
    if word in TRAILING_ABBREVIATIONS or _INITIALS.fullmatch(word):
        return (after["word"] in OPENERS and not after["dot"]) or after["opening"] in ('"', "“", "``")
    return True


def _bounded(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    while start < end:
        if text[start].isspace():
            start += 1
            continue
        cut = end if end - start <= LONGEST else _best_cut(text, start)
        part = text[start:cut].rstrip()
        if any(map(str.isalnum, part)):
            yield start, start + len(part)
        start = cut


def _best_cut(text: str, start: int) -> int:
    for separator in ("; ", "\n", ", ", " "):
        if (found := text.rfind(separator, start + LONGEST // 2, start + LONGEST)) >= 0:
            return found + 1
    return start + LONGEST
