"""Mail: whether each listed employee of Enron is one entity, and what the leading communities are made of.

The archive was read while the reader was built. `python -m tests.evaluation.mail` prints the communities.
"""

import email
import gzip
import json
import re
from collections import Counter, defaultdict

from newsweave.entities import PERSON, slug, type_of
from newsweave.extraction.recording import make_record
from newsweave.files import read_articles
from newsweave.records import Article
from tests.support import corpora, needs
from tests.support.figures import Figure
from tests.support.loaded import empty_client
from tests.support.mined import mine

ARCHIVE = "mail/enron.mbox.gz"
LEADING = 10
# For scoring only: a directory's path, or a label of a quoted header.
_DEBRIS = re.compile(
    r"[/<>=]|@[\w-]+$|\b(?:to|cc|bcc|from|sent|subject|re|fwd?|forwarded|original message|[ap]m)\b", re.I
)


def employees():
    """Those who send or receive, going by the standard library's reading of the headers."""
    written = set()
    with gzip.open(needs.data(ARCHIVE)) as archive:
        for content in re.split(rb"(?m)^From .*\n(?=[\w-]+:)", archive.read()):
            message = email.message_from_bytes(content)
            fields = " ".join(str(message.get(field, "")) for field in ("From", "To", "Cc", "Bcc"))
            written.update(re.findall(r"[\w.'-]+@[\w.-]+", fields.lower()))
    listed = map(json.loads, needs.data("mail/enron-employees.jsonl").read_text("utf-8").splitlines())
    return [row for row in listed if written.intersection(row["addresses"])]


def entities_of(staff, resolved):
    """For each employee, whatever is counted under one of their addresses or under their listed name."""
    bearers = defaultdict(set)
    for record in resolved:
        for entity, spellings in record.names.items():
            for spelling in spellings:
                bearers[slug(spelling)].add(entity)
    return {
        row["name"]: set().union(*(bearers[slug(each)] for each in (row["name"], *row["addresses"])))
        for row in staff
    }


def faults(found):
    """The employees who are several entities, none, no person, or one with a colleague."""
    owners = Counter(entity for entities in found.values() for entity in entities)
    return {
        name: entities
        for name, entities in found.items()
        if [(type_of(entity), owners[entity]) for entity in entities] != [(PERSON, 1)]
    }


def mined():
    """How many messages were read, their records as they are counted, and the leading communities."""
    articles = [each for each in read_articles([needs.data(ARCHIVE)]) if isinstance(each, Article)]
    records = [make_record(article, corpora.tagged_one("enron", article)) for article in articles]
    with empty_client() as client:
        mine(client, records)
        return len(articles), list(client.store.articles.scan(resolved=True)), client.communities()[:LEADING]


def measure():
    read, resolved, communities = mined()
    yield Figure("Enron: messages read", read, at_least=1226)
    staff = employees()
    wrong = faults(entities_of(staff, resolved))
    yield Figure(
        "Enron: employees who are exactly one entity",
        1 - len(wrong) / len(staff),
        at_least=0.9,
        detail=f"of {len(staff)}; not {', '.join(wrong)}",
    )
    members = [member.name for community in communities for member in community.members]
    debris = [name for name in members if _DEBRIS.search(name)]
    bare = [name for name in members if "@" in name]
    yield Figure(
        f"Enron: members of the {LEADING} leading communities with marks of a header",
        len(debris) / len(members),
        detail=f"of {len(members)}; {', '.join(debris[:5])}",
    )
    yield Figure(
        "Enron: those members known only by an address", len(bare) / len(members), detail=", ".join(bare)
    )


if __name__ == "__main__":
    for each in mined()[2]:
        print(f"{each.title} ({each.articles} messages; {', '.join(each.theme)})")
        print(f"  {'; '.join(member.name for member in each.members)}")
