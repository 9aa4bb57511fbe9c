"""Which words count as the same one when a reader searches."""

from collections.abc import Sequence
from functools import lru_cache

from newsweave.languages import vocabulary

_FUNCTION_WORDS = vocabulary("a an and about at by for from in of on or over the to with")


def search_words(words: Sequence[str]) -> list[str]:
    """The words of a query that an article must have: "war on drugs" asks for war and drugs."""
    return [word for word in words if word not in _FUNCTION_WORDS] or list(words)


@lru_cache(maxsize=1 << 16)
def stem(word: str) -> str:
    """By Porter's Snowball stemmer, for a word in lower case.

    >>> stem("immigrants") == stem("immigration")
    True
    """
    from snowballstemmer.english_stemmer import EnglishStemmer

    # A stemmer keeps the word that it is working on, so threads cannot share one.
    return str(EnglishStemmer().stemWord(word))
