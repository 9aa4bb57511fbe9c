"""The sentence that best shows a name or a tie."""

import math
import re
from collections import Counter
from collections.abc import Sequence, Set

from newsweave.entities import slug
from newsweave.languages.english.credits import CONTACTS
from newsweave.records import Record, Sentence

# A whole sentence. Shorter is a label or a score, longer a list, and one without its stop a headline.
_READABLE = re.compile(r""".{40,300}(?<!\.)[.!?]["”’')]*""", re.DOTALL)
_SHORT = 180


def best_sentence(
    records: Sequence[Record], entities: Set[str], said: Set[str]
) -> tuple[Record, Sentence] | None:
    """A sentence not yet `said` that names all of the entities: readable, no list of names, and early.

    One that has the words of the headlines tells why they are in the news.
    """
    headlines = Counter(word for record in records for word in set(slug(record.title).split("-")))

    def worth(found: tuple[int, Record, Sentence]) -> tuple[bool, float]:
        position, _, sentence = found
        crowd = max(len(sentence.entities()) - len(entities) - 2, 0)
        # A name in full is being introduced, where a surname alone takes the story as known.
        in_full = {each.entity for each in sentence.mentions if " " in sentence.text[each.start : each.end]}
        focus = len(entities & in_full) - crowd / 2 - max(len(sentence.text) - _SHORT, 0) / 100
        shared = sum(headlines[term] for term in set(sentence.terms))
        topical = math.log1p(shared / math.sqrt(1 + len(sentence.terms)))
        return bool(_READABLE.fullmatch(sentence.text)), focus + topical - math.log1p(position) / 2

    found = [
        (position, record, sentence)
        for record in records
        for position, sentence in enumerate(record.sentences)
        if entities <= set(sentence.entities())
        and sentence.text not in said
        # Whom to write to about a story is no part of it.
        and not CONTACTS.match(sentence.text)
    ]
    return max(found, key=worth)[1:] if found else None
