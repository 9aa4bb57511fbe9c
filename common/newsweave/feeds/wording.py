"""Comparing what two texts are about, in any script and with no model."""

import re
import unicodedata

from newsweave.languages.english.web import COMMONPLACE

# Chinese, Japanese and Thai have no spaces, and Korean joins its particles on, so pairs of signs stand in.
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\W_{_UNSPACED}]+")
_PAIR = re.compile(rf"(?=([{_UNSPACED}]{{2}}))")
_STEM_LETTERS = 5


def words(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", text).casefold())


def plain(text: str) -> str:
    """The same for two texts that differ only in case, spacing and punctuation."""
    return " ".join(words(text))


def stems(text: str) -> set[str]:
    """The words that carry a subject, cut short so that their forms agree.

    >>> sorted(stems("The ferries' contracts were signed"))
    ['contr', 'ferri', 'signe']
    """
    telling = (word for word in words(text) if len(word) > 2 and word not in COMMONPLACE)
    return {word.removesuffix("s")[:_STEM_LETTERS] for word in telling}.union(_PAIR.findall(text))


def share(wanted: set[str], found: set[str]) -> float:
    """How much of `wanted` is in `found`."""
    return len(wanted & found) / len(wanted) if wanted else 0.0
