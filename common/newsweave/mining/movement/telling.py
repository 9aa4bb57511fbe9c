"""The headline and the sentences that best stand for a few articles."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence, Set

from newsweave.entities import slug, slug_of
from newsweave.records import Record, Sentence

# A whole sentence. Shorter is a label or a score, longer a list, and one without its stop a headline.
_READABLE = re.compile(r""".{40,300}(?<!\.)[.!?]["”’')]*""", re.DOTALL)
# A word in the body of another article says less about a headline than one in its headline does.
_IN_BODY = 0.3


def by_headline(records: Sequence[Record], shares: Mapping[str, float], members: Set[str]) -> list[Record]:
    """The articles, with the one first whose headline has most in common with the others."""
    names = {word for member in members for word in slug_of(member).split("-")}
    bodies = [
        {*record.terms, *(w for each in members & record.names.keys() for w in slug_of(each).split("-"))}
        for record in records
    ]
    titles = [slug(record.title).split("-") for record in records]
    # Function words are in no article's terms, and so drop out here.
    content = names.union(*bodies)
    uses = [
        dict.fromkeys(body, _IN_BODY) | dict.fromkeys(content.intersection(title), 1.0)
        for body, title in zip(bodies, titles, strict=True)
    ]
    everywhere: Counter[str] = Counter()
    for record, used in zip(records, uses, strict=True):
        everywhere.update({word: weight * shares[record.id] for word, weight in used.items()})

    def centrality(record: Record, title: list[str]) -> tuple[bool, float]:
        own = shares[record.id]
        common = sum(
            math.sqrt(max(everywhere[word] - own, 0)) for word in sorted(content.intersection(title))
        )
        return bool(record.title), (common + own) * math.sqrt(own / max(len(title), 8))

    ranked = sorted(zip(records, titles, strict=True), key=lambda pair: centrality(*pair), reverse=True)
    return [record for record, _ in ranked]


def best_sentence(
    records: Sequence[Record], entities: Set[str], least: int
) -> tuple[Record, Sentence] | None:
    """A sentence that names at least so many of the entities: readable, no list of names, and early."""

    def worth(found: tuple[int, Record, Sentence]) -> tuple[bool, float]:
        position, _, sentence = found
        named = sentence.entities()
        others = sum(entity not in entities for entity in named)
        focus = min(len(named) - others, 3) - max(others - 2, 0) / 2
        return bool(_READABLE.fullmatch(sentence.text)), focus - math.log1p(position) / 2

    found = [
        (position, record, sentence)
        for record in records
        for position, sentence in enumerate(record.sentences)
        if len(entities & set(sentence.entities())) >= least
    ]
    return max(found, key=worth)[1:] if found else None
