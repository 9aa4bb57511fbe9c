"""Which ids from different articles are one entity. In doubt they stay apart.

A rule yields pairs of an alias and its target. It sees what the rules before it have joined.
"""

from newsweave.identity.aliases import abbreviations, people, spellings
from newsweave.identity.aliases.joins import Joins
from newsweave.identity.name_counts import Census

# The surest evidence comes first.
_RULES = (
    spellings.stray_types,
    spellings.possessives,
    spellings.offices,
    spellings.spacings,
    spellings.misprints,
    people.given_names,
    people.initials,
    abbreviations.acronyms,
    abbreviations.short_forms,
    abbreviations.long_forms,
)


def learn_aliases(census: Census) -> dict[str, str]:
    """Each id that stands for another, with that other. A target is never a key."""
    joins = Joins()
    for rule in _RULES:
        for alias, target in sorted(rule(census, joins)):
            joins.add(alias, target)
    # A chain may pass through a short form that no record has as an id.
    final = {alias: joins.final(alias) for alias in sorted(joins.targets) if alias in census.casts}
    return {alias: target for alias, target in final.items() if target in census.casts}
