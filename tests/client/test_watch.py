import pytest

from newsweave import Client
from newsweave.errors import BadInput, NotFound
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support.circles import BANKERS, ROWERS, meeting, two_circles

CIRCLE = {*BANKERS, "Kestrel Bank"}


@pytest.fixture(autouse=True)
def _news(client):
    client.store.articles.apply(two_circles())


def names(entities):
    return {entity.name for entity in entities}


def changes(client):
    events = client.events(kinds=["joined", "left"])
    return [(event.kind, event.watchlist, names(event.joined + event.left)) for event in events]


def arrive(client, name, circle=BANKERS):
    client.store.articles.apply(
        [meeting(f"new-{number}", name, *circle[number : number + 2]) for number in range(4)]
    )


def test_a_new_watchlist_has_members_and_a_frontier_at_once_in_the_public_keys(client):
    watchlist = client.watch.add("bank", ["ada vance", "person:tom-reyes", "ADA VANCE", "person:ada-vance"])
    assert names(watchlist.members) == CIRCLE
    assert [member.name for member in watchlist.members if member.seed] == BANKERS[:2]
    assert all(member.ties and names(member.ties) <= CIRCLE for member in watchlist.members)
    (candidate,) = watchlist.frontier
    assert (candidate.name, names(candidate.ties)) == ("Hugo Pike", {"Joel Brandt"})
    redis = client.store.connection.redis
    assert set(redis.zrange("nw:watch:bank:members", 0, -1)) == {member.id for member in watchlist.members}
    assert redis.zrevrange("nw:watch:bank:frontier", 0, -1) == [candidate.id]
    assert changes(client) == []


def test_a_newcomer_is_on_the_frontier_then_joins_then_leaves_with_one_event_each(client):
    client.watch.add("bank", BANKERS[:2])
    client.watch.add("boats", ROWERS[:2])
    arrive(client, "Nora Quill")
    assert client.watch.show("bank").frontier[0].name == "Nora Quill"
    assert [client.watch.refresh(), client.watch.refresh()] == [1, 0]
    assert "Nora Quill" in names(client.watch.show("bank").members) - names(
        client.watch.show("bank").frontier
    )
    client.store.articles.retract([f"new-{number}" for number in range(4)])
    with Client(client.settings) as another_scheduler:
        assert [another_scheduler.watch.refresh(), client.watch.refresh()] == [1, 0]
    assert changes(client) == [("joined", "bank", {"Nora Quill"}), ("left", "bank", {"Nora Quill"})]


def test_the_frontier_alone_can_be_limited(client):
    client.watch.add("bank", BANKERS[:2])
    arrive(client, "Nora Quill")
    whole, cut = client.watch.show("bank"), client.watch.show("bank", frontier=1)
    assert len(whole.frontier) > 1
    assert (cut.members, cut.frontier) == (whole.members, whole.frontier[:1])


def test_the_schedulers_cycle_expands_again(client):
    client.watch.add("bank", BANKERS[:2])
    arrive(client, "Nora Quill")
    Cycle(client.store, client.settings).run()
    assert changes(client) == [("joined", "bank", {"Nora Quill"})]


def test_a_member_who_becomes_a_near_miss_stays(client):
    crowd = [f"Clerk {letter}" for letter in "ABCDEFGH"]
    client.store.articles.apply([meeting(f"crowd-{banker}", banker, *crowd) for banker in BANKERS])
    client.store.articles.apply([meeting(f"tie-{number}", "Nora Quill", *BANKERS[:2]) for number in range(2)])
    assert "Nora Quill" in names(client.watch.add("bank", BANKERS[:3]).members)
    for number in range(40):
        client.store.articles.apply([meeting(f"away-{number}", "Nora Quill", ROWERS[number % 6])])
        if "Nora Quill" not in names(client.expand(BANKERS[:3]).members):
            break
    else:
        pytest.fail("The member never drifted out.")
    client.watch.refresh()
    assert changes(client) == []


@pytest.mark.parametrize("typed", ["nora quill", "org:Nora Quill", "Nora Quill Inc."])
def test_a_waiting_seed_counts_as_soon_as_it_appears(client, typed):
    assert [seed.name for seed in client.watch.add("new", [typed]).waiting] == [typed]
    client.store.articles.apply([meeting("first", "org:Nora Quill", "Eli Stroud")])
    watchlist = client.watch.show("new")
    assert (watchlist.waiting, names(watchlist.seeds)) == ([], {"Nora Quill"})
    assert names(watchlist.frontier) == {"Eli Stroud"}
    client.watch.refresh()
    assert changes(client) == [("joined", "new", {"Nora Quill", "Eli Stroud"})]


def test_a_seed_that_drops_out_of_the_news_waits_again(client):
    client.store.articles.apply([meeting("only", "Nora Quill", "Eli Stroud")])
    client.watch.add("new", ["Nora Quill"])
    client.store.articles.retract(["only"])
    client.watch.refresh()
    watchlist = client.watch.show("new")
    assert (names(watchlist.waiting), watchlist.members, watchlist.frontier) == ({"Nora Quill"}, [], [])


def test_a_misspelt_seed_waits_with_a_suggestion_and_can_be_removed(client):
    (waiting,) = client.watch.add("bank", ["Tom Reyes", "Ada Vanse"]).waiting
    assert waiting.suggestions == ["Ada Vance"]
    client.watch.remove("bank", ["ada vanse"])
    assert client.watch.show("bank").waiting == []


@pytest.mark.parametrize("added_first", [True, False])
def test_seeds_follow_a_merge_and_its_undo(client, added_first):
    client.store.articles.apply([meeting("alias", "Pip Lunde", "Eli Stroud")])
    if added_first:
        client.watch.add("pip", ["Pip Lunde"])
    client.curate.merge("Pia Lund", "Pip Lunde")
    if not added_first:
        client.watch.add("pip", ["Pip Lunde"])
    merged = client.watch.show("pip")
    assert names(merged.seeds) == {"Pia Lund"}
    assert names(merged.frontier + merged.members) >= set(ROWERS)
    client.curate.undo()
    assert names(client.watch.show("pip").seeds) == {"Pip Lunde"}
    assert client.store.watchlists.problems() == []


def test_an_ignored_member_goes_at_once(client):
    client.watch.add("bank", BANKERS[:2])
    client.curate.ignore("Joel Brandt")
    watchlist = client.watch.show("bank")
    assert (names(watchlist.members), watchlist.frontier) == (CIRCLE - {"Joel Brandt"}, [])
    assert changes(client) == [("left", "bank", {"Joel Brandt"})]


def test_adding_again_extends_the_seeds_and_keeps_the_options(client):
    client.watch.add("bank", BANKERS[:1], types=["person"], method="pagerank")
    watchlist = client.watch.add("bank", BANKERS[:2])
    assert (watchlist.method, watchlist.types, names(watchlist.members)) == (
        "pagerank",
        ["person"],
        set(BANKERS),
    )
    (summary,) = client.watch.list()
    assert (summary.name, summary.seeds, summary.members, summary.frontier) == ("bank", 2, 6, 1)
    assert len(client.store.watchlists.get("bank").definition.seeds) == 2


def test_a_watchlist_can_start_from_a_mined_community(client):
    Cycle(client.store, client.settings).run()
    (community,) = client.communities("Pia Lund")
    assert names(client.watch.add("boats", community=community.id).members) == names(community.members)


@pytest.mark.parametrize(
    ("name", "seeds", "options", "cause"),
    [
        ("a:b", BANKERS, {}, "colon"),
        ("..", BANKERS, {}, "letter or digit"),
        ("x" * 65, BANKERS, {}, "64"),
        ("bank", [" "], {}, "at least one seed"),
        ("bank", ["???"], {}, "cannot be a seed"),
        ("bank", BANKERS, {"method": "magic"}, "pagerank"),
        ("bank", BANKERS, {"types": ["people"]}, "person, org, place"),
        ("bank", BANKERS, {"beta": float("nan")}, "beta"),
        ("bank", [], {"community": "c99"}, "c99"),
    ],
)
def test_bad_input_changes_nothing(client, name, seeds, options, cause):
    with pytest.raises(BadInput, match=cause):
        client.watch.add(name, seeds, **options)
    assert client.watch.list() == []


def test_removing(client):
    client.watch.add("bank", BANKERS[:1])
    with pytest.raises(NotFound, match="The watchlists are bank"):
        client.watch.remove("banks")
    with pytest.raises(NotFound, match="not a seed"):
        client.watch.remove("bank", ["Tom Reyes"])
    with pytest.raises(BadInput, match="no seed"):
        client.watch.remove("bank", ["Ada Vance"])
    client.watch.remove("bank")
    assert client.store.connection.redis.keys("nw:watch*") == []


def test_an_exclusion_lasts_and_can_be_taken_back(client):
    client.watch.add("bank", BANKERS[:2])
    watchlist = client.watch.exclude("bank", ["mira castell"])
    assert names(watchlist.excluded) == {"Mira Castell"}
    arrive(client, "Mira Castell")
    client.watch.refresh()
    watchlist = client.watch.show("bank")
    assert names(watchlist.members + watchlist.frontier) == CIRCLE - {"Mira Castell"} | {"Hugo Pike"}
    assert client.watch.list()[0].frontier == 1
    assert names(client.watch.readmit("bank", ["Mira Castell"]).members) == CIRCLE
    assert changes(client) == [("left", "bank", {"Mira Castell"}), ("joined", "bank", {"Mira Castell"})]


def test_the_last_word_on_a_name_decides_whether_it_is_a_seed_or_excluded(client):
    client.watch.add("bank", BANKERS[:2])
    watchlist = client.watch.exclude("bank", ["Tom Reyes"])
    assert (names(watchlist.seeds), names(watchlist.excluded)) == ({"Ada Vance"}, {"Tom Reyes"})
    watchlist = client.watch.add("bank", ["tom reyes"])
    assert (names(watchlist.seeds), watchlist.excluded) == (set(BANKERS[:2]), [])


def test_an_exclusion_follows_a_merge(client):
    client.store.articles.apply([meeting("alias", "Myra Kastel", "Eli Stroud")])
    client.watch.add("bank", BANKERS[:2], without=["Myra Kastel"])
    client.curate.merge("Mira Castell", "Myra Kastel")
    watchlist = client.watch.show("bank")
    assert (names(watchlist.excluded), names(watchlist.members)) == (
        {"Mira Castell"},
        CIRCLE - {"Mira Castell"},
    )


@pytest.mark.parametrize(
    ("action", "name", "given", "cause"),
    [
        ("exclude", "bank", ["Tom Reyez"], "Did you mean Tom Reyes"),
        ("exclude", "bank", ["Ada Vance"], "no seed"),
        ("exclude", "bank", [" "], "at least one name"),
        ("exclude", "banks", ["Tom Reyes"], "No watchlist"),
        ("readmit", "bank", ["Tom Reyes"], "not excluded"),
    ],
)
def test_a_bad_exclusion_changes_nothing(client, action, name, given, cause):
    before = client.watch.add("bank", BANKERS[:1])
    with pytest.raises(BadInput, match=cause):
        getattr(client.watch, action)(name, given)
    assert client.watch.show("bank") == before


def test_a_list_keeps_why_each_member_is_in(client):
    found = [member for member in client.watch.add("bank", BANKERS[:2]).members if not member.seed]
    expanded = client.expand(BANKERS[:2]).members
    assert {(each.id, each.like, each.why) for each in found} == {(e.id, e.like, e.why) for e in expanded}
    assert all(
        each.like.name in BANKERS[:2] and "articles" in each.why for each in found if each.name in BANKERS
    )
