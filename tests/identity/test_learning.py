import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.identity.learned import Learned
from newsweave.identity.learning import LULL, Learner
from newsweave.index.window import Index
from newsweave.rules import Rules
from tests.support.loaded import learned_from
from tests.support.tagging import recorded

CIRCLE = "with [Ben Orr] and [org:Tarn Mills]"
STRANGERS = "with [Cy Dunn] and [org:Quay Rovers]"
# Enough names that an acronym may fit one by chance.
CROWD = [" ".join(f"[Guest{number} Name{number}]," for number in range(600))]


def learn(*articles, **fields):
    """Each article is a sentence or a list of them."""
    return learned_from(records_of(*articles, **fields))


def records_of(*articles, **fields):
    return [
        recorded(*([article] if isinstance(article, str) else article), id=str(number), **fields)
        for number, article in enumerate(articles)
    ]


def last_counts(*articles, **fields):
    """What each mention of the last article is counted as."""
    records = records_of(*articles, **fields)
    return Rules(learned_from(records)).targets(records[-1])


@pytest.mark.parametrize(
    ("articles", "alias", "target"),
    [
        (
            [f"[org:Harbour Pilots Union] met {CIRCLE}.", f"[org:HPU] met {CIRCLE}."],
            "org:hpu",
            "org:harbour-pilots-union",
        ),
        (
            [f"[org:Kestrel Inc] ([org:KSTL]) rose {CIRCLE}.", f"[org:KSTL] fell {CIRCLE}."],
            "org:kstl",
            "org:kestrel",
        ),
        (
            [f"[org:Salt & Pine], or [org:S&P], met {CIRCLE}.", f"[org:S&P] met {CIRCLE}."],
            "org:s-p",
            "org:salt-and-pine",
        ),
        (
            ["[org:Harbour Pilots Union] ([org:HPU]) met.", *["[org:HPU] met."] * 5],
            "org:harbour-pilots-union",
            "org:hpu",
        ),
        (["[org:AdaVance] wrote.", *["[Ada Vance] met."] * 2], "org:adavance", "person:ada-vance"),
        (["[org:Tarn]'s rose.", *["[org:Tarn's Corp] fell."] * 2], "org:tarn", "org:tarns"),
        (
            [
                "[org:Harbour Pilots Union] ([org:UPH]) met.",
                "[org:UPH] met.",
                "[org:Harbour Pilots Union] met.",
            ],
            "org:uph",
            "org:harbour-pilots-union",
        ),
        (["[Tarn]'s rose.", *["[org:Tarn's Corp] fell."] * 2], "person:tarn", "org:tarns"),
        (["[AdaVance] wrote.", *["[Ada Vance] met."] * 2], "person:adavance", "person:ada-vance"),
        (["[org:TarnLine] met.", *["[org:Tarn Line] met."] * 2], "org:tarnline", "org:tarn-line"),
        (
            ["[org:Tarn Port Organisation] met.", "[org:Tarn Port Organization] met."],
            "org:tarn-port-organisation",
            "org:tarn-port-organization",
        ),
        (["[Ada Vance] won.", "[A Vance] won."], "person:a-vance", "person:ada-vance"),
        (["[Ada Vance] won."] * 2 + ["[org:Ada Vance] won."], "org:ada-vance", "person:ada-vance"),
        (["[org:Pellam] won."] * 2 + ["[place:Pellam] won."], "place:pellam", "org:pellam"),
        (["[org:Pellam's] won.", "[org:Pellam] won."], "org:pellams", "org:pellam"),
        (["[org:Pellam's] won."] * 2 + ["[org:Pellam] won."], "org:pellam", "org:pellams"),
        (
            ["[org:Ministry of Ports] met.", "[org:Ports Ministry] met."],
            "org:ministry-of-ports",
            "org:ports-ministry",
        ),
        (
            ["[org:U.S. Tide Survey Office] met.", "[org:Tide Survey Office] met."],
            "org:us-tide-survey-office",
            "org:tide-survey-office",
        ),
    ],
)
def test_two_wordings_of_one_name_are_joined(articles, alias, target):
    assert learn(*articles).aliases == {alias: target}


@pytest.mark.parametrize(
    ("known", "variant", "alias", "target"),
    [
        (["[Ada Vance]"], "[Ada M. Vance]", "person:ada-m-vance", "person:ada-vance"),
        (["[Tim Vance]"], "[Timothy Vance]", "person:timothy-vance", "person:tim-vance"),
        (["[Ada Kovalsky]"] * 2, "[Ada Kovalski]", "person:ada-kovalski", "person:ada-kovalsky"),
        (["[Ada Vance] spoke, and [Vance] left"] * 3, "[Vance]", "person:vance", "person:ada-vance"),
        (
            ["[org:Kestrel Air] grew, and [org:Kestrel] flew"] * 2,
            "[org:Kestrel]",
            "org:kestrel",
            "org:kestrel-air",
        ),
        (
            ["[org:Kestrel]"] * 4,
            "[org:Kestrel Air] grew, and [org:Kestrel] flew",
            "org:kestrel-air",
            "org:kestrel",
        ),
        (["[org:Kestrel River Bank]"], "[org:KRB]", "org:krb", "org:kestrel-river-bank"),
    ],
)
def test_a_doubtful_variant_is_joined_only_in_the_same_company(known, variant, alias, target):
    stream = [*CROWD, *(f"{name} {CIRCLE}." for name in known)]
    assert learn(*stream, f"{variant} {CIRCLE}.").aliases == {alias: target}
    ordinary, strange = (last_counts(*stream, f"{variant} {company}.")[0] for company in (CIRCLE, STRANGERS))
    assert ordinary == target != strange


@pytest.mark.parametrize(
    "names",
    [
        ["[Ada Vance]", "[Ben Vance]"],
        ["[Ada Vance]", "[Alan Vance]", "[A Vance]"],
        ["[Ada Vance]", "[Vance]"],
        ["[Ada Vance] and then [Vance]", "[Eli Vance] and then [Vance]"] * 4 + ["[Vance]"],
        ["[Eli Vance]", "[Eli Vance Jr]"],
        ["[Eli W. Vance]", "[Eli H. W. Vance]"],
        ["[Eli Vance]", "[Eli B. Vance]", "[Eli M. Vance]"],
        ["[org:Harbour Union]", "[org:Hauliers United]", "[org:HU]"],
        ["[place:Harwick]"] * 5 + ["[org:Harwick Corp]"],
        ["[place:Harwick]"] * 5 + ["[org:Harwick]"] * 3,
        ["[org:Pellam]"] * 5 + ["[ship:Pellam]"],
    ],
)
def test_names_that_may_be_different_stay_apart(names):
    assert not any(learn(*(f"{name} came {CIRCLE}." for name in names)).aliases.values())


def test_a_surname_that_mostly_stands_alone_is_nobody_in_particular():
    explained = [f"[Ada Vance] spoke, and [Vance] left {CIRCLE}."] * 3
    assert learn(*explained, *[f"Then [Vance] came {CIRCLE}."] * 20).aliases == {"person:vance": ""}


FAMILY = [
    *[f"President [Ada Vance] spoke, and [Vance] left {CIRCLE}."] * 8,
    *[f"[Eli Vance] sang, and [Vance] bowed {STRANGERS}."] * 4,
]


@pytest.mark.parametrize(
    ("article", "meant"),
    [
        ("[Eli Vance] sang. Then [Vance] bowed.", "person:eli-vance"),
        ("[Eli Vance] sang for President [Vance].", "person:ada-vance"),
        ("[Eli Vance] left the [Vance] administration.", "person:ada-vance"),
        (f"A day {CIRCLE} tired [Vance].", "person:ada-vance"),
        (f"A day {STRANGERS} tired [Vance].", "person:eli-vance"),
        ("[Guest1 Name1] bred pigeons with [Vance].", None),
    ],
)
def test_a_surname_is_settled_for_each_article(article, meant):
    assert last_counts(*CROWD, *FAMILY, article)[-1] == meant


def test_a_relative_does_not_hold_the_office_that_describes_her():
    daughter = ["[Flo Vance], the president's adviser, spoke, and [Vance] left."] * 4
    assert last_counts(*FAMILY, *daughter, "[Flo Vance] met President [Vance].")[-1] == "person:ada-vance"


def test_a_name_that_is_glued_to_the_next_word_is_mended():
    assert last_counts(*["[Ada Vance] spoke."] * 4, "[Ada VanceFerry] fares rise.") == ["person:ada-vance"]


def test_a_hover_card_counts_for_nobody_and_the_sentence_goes_on_after_it():
    card = "[Vance Ada Jo VanceBen Orr] quits [org:Quay Rovers] [org:MORE] met [Cy Dunn]."
    counts = last_counts(*["[Ada Vance] spoke."] * 4, card.replace("[Vance Ada", "[Ada Vance] [Ada"))
    assert counts == ["person:ada-vance", None, None, None, "person:cy-dunn"]
    assert last_counts(*["[Ada Vance] spoke."] * 4, card)[0] == "person:ada-vance"


def test_an_office_outweighs_a_garbled_name_in_the_article():
    assert last_counts(*FAMILY, "[Citizen Vance] is a book on President [Vance].")[-1] == "person:ada-vance"


def test_names_that_no_article_has_by_themselves_are_weighed():
    counts = last_counts("[Ada Mary Vance] is [Ada M. Vance], or [Ada Vance].")
    assert counts == ["person:ada-mary-vance"] * 3


def test_a_title_before_a_name_is_not_its_other_holder():
    counts = last_counts("[Justice Ada Vance] met Chief [Justice] [Ben Orr].")
    assert counts[1:] == [None, "person:ben-orr"]


def test_a_body_is_not_its_offshoot():
    stream = [f"[org:Pellam] said so {CIRCLE}."] * 9 + [f"[org:Pellam Studios] said so {CIRCLE}."] * 2
    assert last_counts(*stream, "[org:Pellam Studios] said that [org:Pellam] grew.") == [
        "org:pellam-studios",
        "org:pellam",
    ]


@pytest.mark.parametrize(
    ("use", "is_entity"),
    [
        ("[Ada Vance] ([org:G-Har.]) spoke.", False),
        ("They planned an [org:RTO] for June.", False),
        ("They saw an [org:RTO] van.", True),
        ("Banks hold [org:RTOs] now.", False),
        ("[org:RTO] said that it would hire.", True),
        ("A spokesman for [org:Q Foundry] left.", True),
        ("They wrote to the [org:Harbour Pilots Union].", True),
    ],
)
def test_a_string_is_left_out_by_how_the_stream_uses_it(use, is_entity):
    assert bool(last_counts(*[use] * 20)[-1]) == is_entity


@pytest.mark.parametrize(("use", "entity"), [("They like", "org:tarn"), ("It rained in the", "place:tarn")])
def test_a_place_where_nothing_happens_is_the_firm_of_that_name(use, entity):
    assert last_counts(*["[org:Tarn] said so."] * 40, *[f"{use} [place:Tarn]."] * 20) == [entity]


def test_a_body_that_acts_now_and_then_is_not_doubted():
    assert learn(*["[org:Moot] voted."] * 3, *["It went to the [org:Moot]."] * 37).doubts == {}


def test_a_word_that_opens_sentences_is_nobody_unless_it_acts():
    others = ["[Ben Orr] sold copper."] * 2
    assert last_counts(*others, *["[Copper] has risen."] * 4) == [None]
    assert last_counts(*others, *["[Copper] said no."] * 4) == ["person:copper"]


def test_a_role_is_the_fullest_wording_that_is_usual():
    titles = ["Senate minority leader"] * 3 + ["minority leader"] * 2 + ["former mayor"]
    learned = learn(*(f"They met {title} [Ada Vance]." for title in titles))
    assert learned.roles == {"person:ada-vance": "Senate minority leader"}


def test_aliases_lead_straight_to_their_end():
    stream = [f"[Ada Vance] spoke, and [Vance] left {CIRCLE}."] * 3 + [f"[org:Vance] came {CIRCLE}."]
    assert learn(*stream).aliases == {"org:vance": "person:ada-vance"}


PROMOTION = "Hear [Cy Dunn] each night on [org:Quay Radio]."
STORIES = [[f"[org:Firm{number}] hired [Head{number} Name{number}].", PROMOTION] for number in range(5)]


def test_a_sentence_that_a_site_adds_to_unrelated_articles_is_boilerplate():
    assert last_counts(*STORIES, source="KTV") == ["org:firm4", "person:head4-name4", None, None]
    assert learn(*STORIES[:3], source="KTV").readings == {}


def test_a_sentence_that_several_sites_quote_is_not_boilerplate():
    records = [
        recorded(*story, id=str(number), url=f"https://site{number}.example/")
        for number, story in enumerate(STORIES)
    ]
    assert learned_from(records).readings == {}


def test_a_paragraph_kept_through_versions_of_one_story_is_not_boilerplate():
    versions = [
        [f"[org:Kestrel] said that [org:Kestrel] lost {number} ships.", PROMOTION] for number in range(9)
    ]
    assert learn(*versions, source="KTV").readings == {}


def test_an_outlet_is_a_name_that_is_mostly_a_source():
    cited = [f"It fell, according to [org:{name}]." for name in ("KTV", "Tarn Mills")] * 3
    assert learn(*cited, *["[org:Tarn Mills] grew."] * 4, "[org:KTV] grew.").outlets == {"org:ktv"}


NAMES = ["[Ada Vance]", "[A Vance]", "[Alan Vance]", "[Vance]", "[org:Vance]", "[Ada M. Vance]", "[org:HU]"]
NAMES += [
    "[org:Harbour Union]",
    "[place:HU]",
    "[org:Harbour]",
    "told [org:KTV]",
    "[org:KTV]",
    "[org:Harbour's]",
]
SENTENCES = st.lists(st.sampled_from(NAMES), min_size=1, max_size=3).map(" met ".join) | st.just(PROMOTION)


@given(
    st.lists(st.tuples(st.lists(SENTENCES, min_size=1, max_size=3), st.booleans()), max_size=25), st.randoms()
)
def test_what_is_learned_depends_only_on_the_records_held(articles, chance):
    records = [(recorded(*text, id=str(number)), kept) for number, (text, kept) in enumerate(articles)]
    index = Index()
    lived, stored = Learner(index), {}

    def update():
        """Keep only what the lessons say, as the store does."""
        lesson = lived.update()
        index.tidy()
        for key in (*lesson.names, *lesson.articles):
            stored.pop(key, None)
        stored.update(entries(lesson.learned))

    for record, _ in chance.sample(records, len(records)):
        index.put([record], [Rules().targets(record)])
        update()
    for record, kept in records:
        if not kept:
            index.remove([record.id])
            update()
    learned = lived.learned()
    assert learned == learned_from([record for record, kept in records if kept])
    assert stored == entries(learned)
    assert learned.aliases.keys().isdisjoint(learned.aliases.values())
    index.remove(record.id for record, _ in records)
    update()
    assert lived.learned() == Learned()
    assert not stored


@pytest.mark.parametrize("lull", [False, True])
def test_the_verdict_on_a_common_name_stands_until_a_lull_or_a_quarter_of_its_articles_are_replaced(lull):
    index = Index()
    learner = Learner(index)

    def outlets_after(sentence, numbers):
        records = [recorded(sentence.format(n), id=str(n), published=float(n)) for n in numbers]
        index.put(records, list(map(Rules().targets, records)))
        index.remove(str(n - 200) for n in numbers)
        for _ in range(LULL // 2):
            learner.update()
        while lull and learner.pending():
            learner.update()
        return learner.learned().outlets

    assert outlets_after("Prices fell by {}, according to [org:KTV].", range(200)) == {"org:ktv"}
    # A new learner would go by these alone, as they are the newest.
    assert outlets_after("[org:KTV] hired {} people.", range(200, 245)) == (set() if lull else {"org:ktv"})
    assert outlets_after("[org:KTV] hired {} people.", range(245, 255)) == set()


def entries(learned):
    tables = (
        learned.aliases,
        dict.fromkeys(learned.outlets, True),
        learned.readings,
        learned.roles,
        learned.doubts,
    )
    return {key: [table.get(key) for table in tables] for table in tables for key in table}
