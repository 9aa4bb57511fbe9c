"""Random articles and rules over a small cast, so that they collide often."""

from hypothesis import strategies as st
from msgspec.structs import replace

from newsweave.corrections import Forget, Ignore, Keep, Merge, Namesake, Retype, Separate, Split
from newsweave.entities import entity_id
from newsweave.identity.learned import NOBODY, Learned, Reading
from newsweave.records import Role
from tests.support.news import record

CAST = [
    "person:Ada Vance",
    "person:ADA VANCE",
    "person:Bo Lind",
    "person:Cy Lind",
    "org:Kestrel",
    "place:Kestrel",
]
IDS = sorted({entity_id(*name.split(":")) for name in CAST})
ARTICLES = ["a", "b", "c", "d", "e"]
TOPICS = ["harbour strike", "chess final"]
FOOTER = "Write to [person:Bo Lind] at [org:Kestrel]."

articles = st.sampled_from(ARTICLES)
entities = st.sampled_from([*IDS, "person:ada-vance~1", "person:ada-vance~2"])
_sentences = st.just(FOOTER) | st.builds(
    lambda names, topic: " and ".join(f"[{name}]" for name in names) + f" at the {topic}.",
    st.lists(st.sampled_from(CAST), min_size=1, max_size=4),
    st.sampled_from(TOPICS),
)


@st.composite
def records(draw):
    version = draw(st.integers(1, 3))
    sentences = draw(st.lists(_sentences, max_size=3) | st.just([FOOTER]))
    made = record(draw(articles), *sentences, published=1000.0 * version, digest=repr(sentences))
    _give_roles(made)
    return made


def _give_roles(made):
    for sentence in made.sentences:
        # A function of the text, so that one digest always means one record.
        sentence.mentions[0] = replace(sentence.mentions[0], role=Role(len(sentence.text) % 5 % 3))


def _split(entity):
    return Split(
        entity,
        tuple(
            Namesake(
                f"{entity}~{number}", f"Namesake {number}", (article,), dict.fromkeys(topic.split(), 0.7)
            )
            for number, (article, topic) in enumerate(zip(ARTICLES, TOPICS, strict=False), 1)
        ),
    )


corrections = st.one_of(
    st.builds(Merge, entities, st.lists(entities, min_size=1, max_size=2).map(tuple)),
    st.builds(Ignore, entities),
    st.builds(Retype, entities, st.sampled_from(["person", "org", "place"])),
    st.builds(_split, entities),
    st.just(_split("person:ada-vance")),
    st.builds(Forget, articles),
    st.builds(Separate, entities, entities),
    st.builds(Keep, entities),
)


@st.composite
def _readings(draw):
    """Of an article that is only the footer, which is common among the records."""
    made = record(draw(articles), FOOTER, published=1000.0 * draw(st.integers(1, 3)))
    _give_roles(made)
    meant = draw(st.dictionaries(entities | st.just(NOBODY), st.just([1]), max_size=1))
    return {made.id: Reading(made.version(), draw(st.sampled_from([[], [0]])), meant)}


learned = st.builds(
    Learned,
    st.sampled_from(
        [
            {},
            {"place:kestrel": "org:kestrel"},
            {"org:kestrel": "place:kestrel"},
            {IDS[1]: IDS[2]},
            {IDS[2]: IDS[3], IDS[0]: NOBODY},
        ]
    ),
    st.frozensets(st.sampled_from(IDS), max_size=2),
    st.just({}) | _readings(),
)
