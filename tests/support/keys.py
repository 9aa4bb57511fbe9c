"""The model-labelled keys to the dense corpora: who is who, and real circles."""

import json
from collections import Counter, defaultdict
from typing import NamedTuple

from newsweave.entities import slug, type_of
from tests.support import needs


class Names(NamedTuple):
    # For each real person or organisation, its type and its names, the best first.
    same: list[tuple[str, list[str]]]
    short: set[str]
    junk: set[str]


class Circle(NamedTuple):
    title: str
    type: str
    # Each member's name in the key, and the entity that it leads to, or None if the news lacks it.
    members: dict[str, str | None]
    # Every entity that is a member, to its name in the key. A member whom the product splits has several.
    named: dict[str, str]
    near: set[str]

    def entities(self):
        """One entity for each member that has one, to draw seeds from."""
        return list(dict.fromkeys(filter(None, self.members.values())))

    def score(self, found, seeds=()):
        """F1, precision and recall of some entities. Other types, the seeds and `near` count neither way."""
        given = {self.named.get(seed, seed) for seed in seeds}
        judged = [each for each in found if type_of(each) == self.type and each not in self.near]
        answer, wanted = {self.named.get(each, each) for each in judged} - given, set(self.members) - given
        right = len(answer & wanted)
        return 2 * right / (len(answer) + len(wanted)), right / max(len(answer), 1), right / len(wanted)


class Directory:
    """From a name to the entity that most articles mean by it. Takes records as they are counted."""

    def __init__(self, resolved):
        self._bearers = defaultdict(Counter)
        for record in resolved:
            for entity, spellings in record.names.items():
                for name in set(map(slug, spellings)):
                    self._bearers[name][entity] += 1

    def find(self, name, kind=None):
        """None if no article has the name. An entity of the given type goes before a commoner one."""
        bearers = self._bearers.get(slug(name), {})
        return max(bearers, key=lambda each: (type_of(each) == kind, bearers[each], each), default=None)


def names(corpus):
    rows = _rows(f"{corpus}.names")
    return Names(
        [(row["type"], row["same"]) for row in rows if "same" in row],
        {row["short"] for row in rows if "short" in row},
        {row["junk"] for row in rows if "junk" in row},
    )


def circles(resolved, corpus="us-politics-2018"):
    """The circles of a corpus, as entities of these records, which must have had the rules applied."""
    directory = Directory(resolved)
    same = {slug(name): row for _, row in names(corpus).same for name in row}

    def entities(name, kind):
        found = (directory.find(each, kind) for each in [name, *same.get(slug(name), ())])
        return list(filter(None, found))

    made = []
    for row in _rows(f"{corpus}.circles"):
        members = {name: entities(name, row["type"]) for name in row["members"]}
        named = {entity: name for name, found in members.items() for entity in found}
        near = {entity for name in row["near"] for entity in entities(name, row["type"])}
        first = {name: found[0] if found else None for name, found in members.items()}
        made.append(Circle(row["circle"], row["type"], first, named, near.difference(named)))
    return made


def _rows(name):
    with needs.data(f"keys/{name}.jsonl").open(encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]
