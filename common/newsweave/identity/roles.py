"""Choosing one role for an entity from all that its articles give it."""

from newsweave.identity.evidence import Evidence
from newsweave.identity.scans import DESCRIBED

# A fuller wording is preferred while this share of the articles that give the plainer one have it.
_ENOUGH = 0.34


def role_of(evidence: Evidence, name: int) -> str:
    """The commonest role, in the fullest wording that is usual: "Senate minority leader", not "leader"."""
    if not evidence.usage(name).with_cue(DESCRIBED):
        return ""
    words = evidence.index.words.texts
    told = sorted({(words[role], article) for article, _, _, role in evidence.titles(name) if role})
    wordings = {role: f" {role.lower()} " for role, _ in told}
    support = {
        role: len({article for other, article in told if wording in wordings[other]})
        for role, wording in wordings.items()
    }
    plainest = max(support, key=support.__getitem__)
    usual = [
        role
        for role in support
        if wordings[plainest] in wordings[role] and support[role] >= _ENOUGH * support[plainest]
    ]
    return max(
        usual, key=lambda role: (role.count(" "), support[role], sum(other == role for other, _ in told))
    )
