"""Correspondents who share an address of mail.

A message's record has a card for each correspondent: a sentence of two credits, the name and the mailbox.
Someone who is given no name has the words of the address for an id.
"""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from newsweave import names
from newsweave.entities import MAILBOX, ORG, PERSON, slug_of, type_of
from newsweave.identity.candidates import likeness, parts
from newsweave.identity.evidence import SAMPLE, Evidence, remember
from newsweave.identity.resolver import Resolver, Verdict
from newsweave.identity.scans import CREDITED
from newsweave.index.columns import Pairs
from newsweave.languages.english.given_names import is_given_name
from newsweave.records import Role

_EVEN = 0.5


class MailResolver(Resolver):
    """Lets addresses speak before names do. It judges an id that has no card as any resolver would."""

    def __init__(self, evidence: Evidence, offered: Pairs) -> None:
        super().__init__(evidence, offered)
        self._users: dict[int, Counter[int]] = {}

    def judge(self, name: int) -> Verdict:
        if not (boxes := self._mailboxes(name)):
            return super().judge(name)
        if bare := [box for box in boxes if self._bare(box) == name]:
            return Verdict(self._owner(bare[0]) or name)
        same, doubtful = self._sharers(name, boxes)
        if same:
            return Verdict(same)
        # Whoever has an address is somebody: neither junk nor a piece of other names.
        verdict = super().judge(name)
        if verdict.parent not in (0, name) and not verdict.short:
            return verdict
        if doubtful:
            return Verdict(name, doubt=(_EVEN, doubtful, "they write from one address"))
        return Verdict(name, doubt=verdict.doubt if verdict.doubt and verdict.doubt[1] else None)

    def related(self, name: int) -> set[int]:
        users = {user for box in self._mailboxes(name) for user in (self._bare(box), *self._users_of(box))}
        return (super().related(name) | users) - {0, name}

    def _mailboxes(self, name: int) -> Mapping[int, int]:
        """In how many messages a name has each. Empty for all but correspondents."""
        credited = self.evidence.usage(name).having(CREDITED)
        if not credited or type_of(self._ids[name]) not in (PERSON, ORG):
            return {}
        return Counter(box for article in credited for who, box in self._cards(article) if who == name)

    def _owner(self, box: int) -> int:
        """The name that an address mostly has, if there is one."""
        users = self._users_of(box)
        usual = max(users, key=lambda user: (users[user], self._rank(user)), default=0)
        own = sum(count for user, count in users.items() if self._are_one(user, usual, users))
        return usual if 2 * own > users.total() else 0

    def _sharers(self, name: int, boxes: Mapping[int, int]) -> tuple[int, int]:
        """Of the better-known names at its usual address, one that is the same person, and one that may be.

        An assistant writes from the chief's address, and a service writes for thousands from its own. So the
        names must also have something in common.
        """
        same, doubtful = set[int](), set[int]()
        for box in boxes:
            users = self._users_of(box)
            for other in users:
                shared = sum(count for each, count in boxes.items() if other in self._users_of(each))
                if self._outranks(other, name) and 2 * shared >= sum(boxes.values()):
                    if self._are_one(name, other, users):
                        same.add(other)
                    elif len(users) <= 2:
                        doubtful.add(other)
        return max(same, key=self._rank, default=0), max(doubtful, key=self._rank, default=0)

    def _cards(self, article: int) -> list[tuple[int, int]]:
        rows = self.evidence.index.mentions[article]
        credits = rows["name"][rows["role"] == Role.CREDIT].tolist()
        return [(who, box) for who, box in pairwise(credits) if type_of(self._ids[box]) == MAILBOX]

    def _bare(self, box: int) -> int:
        return self.evidence.number(f"{PERSON}:{slug_of(self._ids[box])}")

    def _users_of(self, box: int) -> Counter[int]:
        """The names of a mailbox, in the latest messages that give it one."""
        if (users := self._users.get(box)) is None:
            index = self.evidence.index
            named = index.latest(np.setdiff1d(index.by_name[box], index.by_name[self._bare(box)]), SAMPLE)
            users = Counter(
                who for article in named.tolist() for who, each in self._cards(article) if each == box
            )
            remember(self._users, box, users)
        return users

    def _are_one(self, name: int, other: int, users: Counter[int]) -> bool:
        if likeness(self._ids[name], self._ids[other]):
            return True
        one, two = (names.split_generation(parts(self._ids[each])[1])[0] for each in (name, other))
        if sum(len(word) > 1 for word in {*one} & {*two}) >= min(2, len(one), len(two)):
            return True
        if one[-1] == two[-1]:
            # Two known given names are two members of a family.
            return not (is_given_name(one[0]) and is_given_name(two[0]))
        # A surname can change, at an address that nobody else uses.
        return all(parts(self._ids[user])[1][0] == one[0] == two[0] for user in users)
