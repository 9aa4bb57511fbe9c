"""News without end: a corpus again and again, under new names that share its hubs.

Each copy swaps letters in the words of names, so that lengths, offsets, short forms and misspellings survive.
The first release runs this too, as a baseline, so it imports only what that release has.
"""

import functools
import random
import re
from collections import Counter

from msgspec.structs import replace

from newsweave.entities import slug
from newsweave.records import Mention, Sentence

HUBS = 100
A_DAY = 1000
# A word of this many names, such as John or Committee, is no name of its own.
_COMMON = 25
_WORD = re.compile(r"[^\W_]+(?:['’.][^\W_]+)*")
_KINDS_OF_LETTER = "aeiou", "bcdfghjklmnpqrstvwxyz"


class Reprints:
    """Article 0 is the first to come after `now`, and those before it have negative positions.

    The copy around article 0 has the real names, and `to_come` of its articles are still to come.
    """

    def __init__(self, records, now, to_come=800):
        self._records, self._now = sorted(records, key=lambda record: record.published), now
        self._offset = len(records) - to_come
        articles = Counter(entity for record in records for entity in record.names)
        words = Counter(word for entity in articles for word in set(_words(entity)))
        self._kept = {word for word, names in words.items() if names >= _COMMON}
        self._kept |= {word for entity, _ in articles.most_common(HUBS) for word in _words(entity)}
        self._copy = functools.lru_cache(2)(lambda number: _Copy(number, self._kept))

    def time(self, position):
        return self._now + (position + 1) * 86_400 / A_DAY

    def between(self, start, stop):
        for position in range(start, stop):
            number, place = divmod(position + self._offset, len(self._records))
            record = self._copy(number).of(self._records[place]) if number else self._records[place]
            yield replace(record, published=self.time(position), fetched=self.time(position))


class _Copy:
    def __init__(self, number, kept):
        chance = random.Random(str(number))
        before = "".join(_KINDS_OF_LETTER)
        after = "".join("".join(chance.sample(kind, len(kind))) for kind in _KINDS_OF_LETTER)
        self._letters = str.maketrans(before + before.upper(), after + after.upper())
        self._mark, self._kept = after[:2] + after[-4:], kept
        self._name, self._id, self._word = map(functools.cache, (self._name, self._id, self._word))

    def of(self, record):
        sentences = [self._sentence(sentence) for sentence in record.sentences]
        headed = sentences and record.sentences[0].text == record.title
        names = {}
        for entity, spellings in record.names.items():
            names.setdefault(self._id(entity), [self._name(name) for name in spellings])
        return replace(
            record,
            id=record.id[: -len(self._mark)] + self._mark,
            title=sentences[0].text if headed else record.title,
            # From other outlets, or a sentence that names only hubs would be a site's boilerplate.
            url=re.sub(r"\.(\w+)/", rf"{self._mark}.\1/", record.url, count=1),
            source=record.source and f"{record.source} {self._mark}",
            names=names,
            sentences=sentences,
        )

    def _sentence(self, sentence):
        text, mentions = sentence.text, []
        for each in sentence.mentions:
            text = text[: each.start] + self._name(sentence.text[each.start : each.end]) + text[each.end :]
            mentions.append(Mention(self._id(each.entity), each.start, each.end, each.role))
        return Sentence(text, mentions, sentence.terms)

    def _name(self, name):
        return _WORD.sub(lambda word: self._word(word[0]), name)

    def _id(self, entity):
        return f"{entity.partition(':')[0]}:{'-'.join(map(self._word, _words(entity)))}"

    def _word(self, word):
        return word if slug(word) in self._kept else word.translate(self._letters)


def _words(entity):
    return entity.partition(":")[2].split("-")
