"""From a name on a watchlist to the ids that it stands for today."""

import msgspec

from newsweave.entities import ORG, PERSON, PLACE, entity_id, slug
from newsweave.errors import UnknownName
from newsweave.names import identify
from newsweave.rules import Rules
from newsweave.settings import Settings
from newsweave.store.names import Names


class Seed(msgspec.Struct, frozen=True):
    """A name as the user gave it. It is waiting while none of its `ids` is in the news."""

    name: str
    # Fixed when the name is first found, so that it never drifts to someone else: any ids of that spelling
    # which a rule had already redirected (an undo returns the seed to them), then the id that was found.
    origins: tuple[str, ...] = ()
    # Under the current rules. Until the name is found, every id that it may turn up as.
    ids: tuple[str, ...] = ()


class SeedLocator:
    def __init__(self, names: Names, settings: Settings) -> None:
        self._names = names
        self._types = list(dict.fromkeys([PERSON, ORG, PLACE, *(each.type for each in settings.patterns)]))

    def locate(self, seed: Seed, rules: Rules) -> Seed:
        origins = seed.origins or self._origins(seed.name, rules)
        targets = [
            target for entity in origins or self._spellings(seed.name) if (target := rules.target(entity))
        ]
        if len(origins) > 1:
            counts = self._names.article_counts(targets)
            targets = [target for target, count in zip(targets, counts, strict=True) if count][:1] or targets
        return Seed(seed.name, origins, tuple(dict.fromkeys(targets)))

    def _origins(self, name: str, rules: Rules) -> tuple[str, ...]:
        try:
            found = self._names.find(name)
        except UnknownName:
            return ()
        redirected = [each for each in self._spellings(name) if each != found and rules.target(each) == found]
        return (*redirected, found)

    def _spellings(self, name: str) -> list[str]:
        """As typed, and as the extractor would write it: `Kestrel Inc` is counted as `org:kestrel`."""
        kinds, (kind, _, rest) = self._types, name.partition(":")
        if kind.lower() in kinds and slug(rest):
            kinds, name = [kind.lower()], rest
        return sorted({each for kind in kinds for each in (entity_id(kind, name), identify(name, kind))})
