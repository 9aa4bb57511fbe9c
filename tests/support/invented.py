"""Endless invented news whose graph is known in advance, and a spaCy pipeline of rules that reads it."""

import json
import random
from collections import Counter
from dataclasses import dataclass
from itertools import combinations, product

from newsweave.entities import entity_id

_FIRST = ["Adair", "Brenna", "Corwin", "Delphine", "Emeric", "Fenella", "Garrick", "Isolde", "Joren"]
_STEMS = ["Quen", "Vor", "Thal", "Mirr", "Osk"]
# Surnames that differed only in a vowel would be taken for misprints of each other.
_LAST = ["".join(parts) for parts in product(_STEMS, ("ag", "el", "im", "on", "ut"), ("by", "dale", "wick"))]
_VERBS = ["met", "praised", "thanked", "joined", "questioned", "visited", "called", "backed", "briefed"]
_ADJECTIVES = ["new", "old", "early", "late", "small", "large", "northern", "southern", "public", "costly"]
_NOUNS = [
    *("bridge", "budget", "harbour", "league", "contract", "festival", "school", "railway", "orchard"),
    *("library", "market", "hospital", "museum", "election", "station", "factory", "garden", "theatre"),
]
_CIRCLE_SIZE = 6
_CIRCLES = len(_LAST) // _CIRCLE_SIZE
_PEOPLE = [f"{_FIRST[number % len(_FIRST)]} {last}" for number, last in enumerate(_LAST)]


@dataclass
class Story:
    id: str
    title: str
    text: str
    pairs: Counter
    published: float | None = None


def story(number):
    """The same for the same number. Later stories draw on more circles, so communities keep forming."""
    chance = random.Random(number)
    first = _CIRCLE_SIZE * chance.randrange(min(_CIRCLES, 2 + number // 20))
    circle = _PEOPLE[first : first + _CIRCLE_SIZE]

    def thing():
        return f"the {chance.choice(_ADJECTIVES)} {chance.choice(_NOUNS)}"

    sentences, pairs = [], Counter()
    for _ in range(4):
        one, two, three = people = chance.sample(circle, 3)
        sentences.append(
            f"{one} {chance.choice(_VERBS)} {two} at {thing()} while {three} spoke of {thing()}."
        )
        sentences.append(f"It would be paid for with {chance.randrange(9999)} crowns from {thing()}.")
        pairs.update(combinations(sorted(entity_id("person", person) for person in people), 2))
    return Story(f"story-{number}", f"Talks about {thing()} reach round {number}", " ".join(sentences), pairs)


def edges_of(stories):
    """As `store.graph.edges()` should give them, in order."""
    return sorted((*pair, count) for pair, count in sum((each.pairs for each in stories), Counter()).items())


def write_stories(path, stories):
    lines = (json.dumps({"id": each.id, "title": each.title, "text": each.text}) for each in stories)
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def write_model(folder, *components):
    """A pipeline for `NEWSWEAVE_MODEL`, to which any two capitalised words are a person."""
    import spacy

    nlp = spacy.blank("xx")
    for component in components:
        nlp.add_pipe(component)
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "PERSON", "pattern": [{"IS_TITLE": True}] * 2}])
    nlp.to_disk(folder)
    return str(folder)
