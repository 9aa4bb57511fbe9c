"""Telling text that the model cannot read. When in doubt, a text is let through."""

import re
from collections.abc import Collection
from functools import cache
from typing import Any

from newsweave.languages.english.recognition import LIKE_ENGLISH, TELLING_WORDS

_SAMPLE_CHARACTERS = 1500
_FEWEST_BYTES = 18
# How much likelier another language must be than any that is wanted.
_ODDS = 20

_ENGLISH_SHARE = 0.05
_ADDRESS = re.compile(r"(?<![!-~])[!-~]*[/@][!-~]*")
_WORD = re.compile(r"[^\W\d_]+")


def foreign_language(text: str, languages: Collection[str]) -> str | None:
    """The ISO 639 code of the text's language if that is clearly none of `languages`, else None."""
    if not languages:
        return None
    sample = text[:_SAMPLE_CHARACTERS]
    if "en" in languages and len(TELLING_WORDS.findall(sample)) > _ENGLISH_SHARE * len(sample.split()):
        return None
    # Names say where people come from, not what language they are written about in.
    words = [word for word in _WORD.findall(_ADDRESS.sub(" ", sample)) if not word[0].isupper()]
    evidence = " ".join(words)
    if len(evidence.encode()) < _FEWEST_BYTES:
        return None
    ranking: list[tuple[str, float]] = _classifier().rank(evidence)
    ranking = [("en" if language in LIKE_ENGLISH else language, chance) for language, chance in ranking]
    best, likelihood = ranking[0]
    wanted = max((chance for language, chance in ranking if language in languages), default=0.0)
    return best if likelihood > _ODDS * wanted else None


@cache
def _classifier() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    return LanguageIdentifier.from_model_file(MODEL_FILE, norm_probs=True)
