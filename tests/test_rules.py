from msgspec.structs import replace

from newsweave.corrections import Ignore, Keep, Merge, Retype, Separate
from newsweave.identity.learned import NOBODY, Learned, Reading
from newsweave.records import Role
from newsweave.rules import Rules
from tests.support.news import record


def counted(rules, made):
    return [sentence.entities() for sentence in rules.resolve(made).sentences]


def test_credits_never_count_and_citations_count_unless_of_an_outlet():
    made = record(
        "a", "[Ada Vance] told [org:KTV].", "[org:KTV] reported it.", "[org:KTV] hired [Ada Vance]."
    )
    made.sentences[0].mentions[1] = replace(made.sentences[0].mentions[1], role=Role.CREDIT)
    made.sentences[1].mentions[0] = replace(made.sentences[1].mentions[0], role=Role.CITED)
    story = ["org:ktv", "person:ada-vance"]
    assert counted(Rules(), made) == [["person:ada-vance"], ["org:ktv"], story]
    assert counted(Rules(Learned(outlets=frozenset({"org:ktv"}))), made) == [["person:ada-vance"], story]


def test_boilerplate_counts_for_nothing():
    made = record("a", "[Ada Vance] won.", "Follow [org:KTV] on [org:Chirp].")
    rules = Rules(Learned(readings={"a": Reading(made.version(), boilerplate=[1, 2])}))
    assert list(rules.resolve(made).names) == ["person:ada-vance"]


def test_a_user_outranks_what_the_stream_learns_later():
    learned = Learned({"org:ksb": "org:kestrel-school-board", "place:ksb": "org:ksb"})
    rules = Rules(learned, corrections=[Merge("org:kestrel-savings-bank", ("org:ksb",))])
    assert rules.target("org:ksb") == rules.target("place:ksb") == "org:kestrel-savings-bank"
    assert rules.target("org:kestrel-school-board") == "org:kestrel-school-board"


def test_retyping_reverses_a_learned_type():
    rules = Rules(Learned({"org:marl": "place:marl"}), corrections=[Retype("place:marl", "org")])
    assert rules.target("org:marl") == rules.target("place:marl") == "org:marl"


def test_ignoring_an_entity_ignores_what_was_merged_into_it():
    assert Rules(corrections=[Merge("org:a", ("org:b",)), Ignore("org:a")]).target("org:b") is None


def test_a_reading_sends_one_mention_elsewhere_until_the_article_is_corrected():
    made = record("a", "[Vance] met [Ben Orr].", "[Vance] left.")
    rules = Rules(Learned(readings={"a": Reading(made.version(), meant={"person:ada-vance": [0]})}))
    assert counted(rules, made) == [["person:ada-vance", "person:ben-orr"], ["person:vance"]]
    assert counted(rules, record("a", "[Vance] left.")) == [["person:vance"]]


def test_a_user_can_undo_one_alias_and_keep_what_was_dropped():
    learned = Learned({"org:ksb": "org:kestrel", "org:kestrel-bank": "org:kestrel", "org:more": NOBODY})
    assert Rules(learned).target("org:more") is None
    rules = Rules(learned, corrections=[Separate("org:kestrel", "org:ksb"), Keep("org:more")])
    assert list(map(rules.target, learned.aliases)) == ["org:ksb", "org:kestrel", "org:more"]
