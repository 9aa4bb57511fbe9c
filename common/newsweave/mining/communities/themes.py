"""What a community is about: the phrases of its central articles that hold its most telling words."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from newsweave.entities import slug_of
from newsweave.languages.english.phrases import GENERAL, noun_phrases, stem
from newsweave.records import Record

THEMES = 6

_LONGEST = 3
_SENTENCES = 16

Phrase = tuple[str, ...]


def themes(terms: Mapping[str, float], records: Sequence[Record], members: Sequence[str]) -> list[str]:
    """Phrases that are each in two of the community's articles. No two share a word, and none is a name's.

    `terms` has words from two or more of them. A phrase scores what its words do there, and less when few
    of the records have it.
    """
    support: Counter[Phrase] = Counter()
    # Those that were seen, at least once, where they cannot begin with a verb.
    sure: set[Phrase] = set()
    # A sentence that a later story repeats is no second witness.
    read: set[str] = set()
    for record in records:
        telling = [
            each
            for each in record.sentences
            if each.text not in read and not terms.keys().isdisjoint(each.terms)
        ][:_SENTENCES]
        read.update(each.text for each in telling)
        found = [run for each in telling for run in noun_phrases(each.text, each.terms)]
        support.update({ending for run, _ in found for ending in _endings(run)})
        sure.update(ending for run, announced in found for ending in _endings(run[not announced :]))
    names = {word for member in members for word in slug_of(member).split("-")}
    scored = [
        (-sum(terms.get(word, 0) for word in phrase) * (count * len(phrase)) ** 0.5, phrase)
        for phrase, count in support.items()
        if phrase in sure
        and (count >= 2 or len(phrase) == 1)
        and not names.issuperset(phrase)
        and not GENERAL.issuperset(phrase)
    ]
    chosen: list[str] = []
    taken: set[str] = set()
    for score, phrase in sorted(scored):
        if not score or len(chosen) == THEMES:
            break
        if taken.isdisjoint(stems := {stem(part) for word in phrase for part in word.split("-")}):
            taken |= stems
            chosen.append(" ".join(phrase))
    return chosen


def _endings(phrase: Phrase) -> Iterator[Phrase]:
    """A noun phrase ends in its noun, so each of its endings is one too."""
    return (phrase[-length:] for length in range(1, min(len(phrase), _LONGEST) + 1))
