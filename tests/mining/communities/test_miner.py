import pickle
import random

import pytest
from msgspec.structs import replace

from newsweave.index.window import Index
from newsweave.mining.communities import membership, similarity
from newsweave.mining.communities import miner as mining
from newsweave.mining.communities.answers import mine_records
from newsweave.mining.communities.miner import Miner
from newsweave.mining.graph.cover import CORE
from tests.support import beat
from tests.support.news import record
from tests.support.stories import BANK, CHOIR, CREW, ids, report, story


class Following:
    def __init__(self, records=()):
        self.index, self.miner = Index(), Miner(["place"])
        self.change(records)

    def change(self, add=(), remove=(), **options):
        """The labels that were made again."""
        named = [[one.entity for sentence in each.sentences for one in sentence.mentions] for each in add]
        self.index.put(add, named)
        self.index.remove(each.id for each in remove)
        return self.miner.update(self.index, self.index.take_touched().entities, **options)

    def groups(self):
        return in_order(set(group.members) for group in self.miner.groups.values())


def in_order(groups):
    return sorted(groups, key=sorted)


def mined(records):
    return Following(records).groups()


def clubs(count):
    casts = [[f"Pat{member} Club{club}" for member in range(5)] for club in range(count)]
    return casts, [each for number, cast in enumerate(casts) for each in story(f"club{number}-", cast)]


def test_a_small_circle_stands_out_of_a_dense_beat_whose_hub_is_not_in_it():
    found = mined(beat.beat())
    assert ids(beat.JUSTICES) in found
    assert ids(beat.SENATORS) <= set().union(*found)


def test_someone_named_beside_everybody_is_context_and_no_member():
    casts, _ = clubs(12)
    news = [
        record(
            f"{cast[0]}{turn}", "[{}], [{}] and [{}] met.".format(*three), f"[Max Orwin] rang [{three[0]}]."
        )
        for cast in casts
        for turn in range(10)
        for three in [(2 * cast)[turn % 5 :][:3]]
    ]
    assert mined(news) == in_order(map(ids, casts))


def test_the_contact_of_two_stories_does_not_tie_them_together():
    desk = [f"To contact the editors of this story: [Eli Desk{number}]" for number in range(4)]
    news = [
        record(f"{cast[0]}{turn}", "[{}] met [{}].".format(*(2 * cast)[turn % 5 :][:2]), *desk)
        for cast in (BANK, CREW)
        for turn in range(10)
    ]
    following = Following(news)
    assert following.groups() == in_order(map(ids, (BANK, CREW)))
    assert not following.miner.homes[following.index.entities["person:eli-desk0"]]


def test_someone_who_belongs_twice_is_in_both():
    singers = [*CHOIR, BANK[1]]
    assert mined([*story("bank", BANK), *story("choir", singers)]) == in_order(map(ids, (BANK, singers)))


@pytest.mark.parametrize(("articles", "belongs"), [(4, False), (5, True)])
def test_a_known_name_whose_news_is_a_communitys_need_share_no_sentence_with_it(articles, belongs):
    asides = [
        record(f"aside{n}", f"[{BANK[n]}] met [{BANK[n - 1]}].", "[Eli Marsh] agreed.")
        for n in range(articles)
    ]
    assert ids(BANK + ["Eli Marsh"] * belongs) in mined([*story("bank", BANK), *story("crew", CREW), *asides])


@pytest.mark.parametrize(("role", "belongs"), [("an analyst", False), ("a director", True)])
def test_a_quoted_analyst_and_their_firm_are_no_members(role, belongs):
    quote = f"[Eli Marsh], {role} at [org:Tarn Securities], praised [{BANK[0]}]."
    quoted = [record(f"quoted{n}", f"[{BANK[n]}] met [{BANK[n - 1]}].", quote) for n in range(5)]
    members = set().union(*mined([*story("bank", BANK), *story("crew", CREW), *quoted]))
    assert members - ids(BANK + CREW) == ({"person:eli-marsh", "org:tarn-securities"} if belongs else set())


def test_someone_whose_own_cluster_is_no_community_joins_the_one_that_draws_them(monkeypatch):
    apart = [
        record(f"apart{n}", "[Eli Marsh] spoke.", "[Bo Quill] spoke.", "[Cy Dunn] spoke.") for n in range(9)
    ]
    visits = [
        record(f"visit{n}", f"[{BANK[0]}] met [{BANK[1]}].", f"[Eli Marsh] rang [{BANK[0]}].")
        for n in range(3)
    ]
    news = [*clubs(12)[1], *story("bank", BANK), *apart, *visits]
    assert ids([*BANK, "Eli Marsh"]) in mined(news)
    monkeypatch.setattr(membership, "LODGING", 1)
    assert ids(BANK) in mined(news)


def test_a_famous_name_is_placed_by_its_newest_articles(monkeypatch):
    monkeypatch.setattr(similarity, "SAMPLE", 10)
    for first, last in (BANK, CREW), (CREW, BANK):
        years = [story("first", [*first, "Eli Marsh"]), story("last", [*last, "Eli Marsh"])]
        news = [replace(each, published=year * 3e7) for year, told in enumerate(years) for each in told]
        following = Following([*clubs(12)[1], *news])
        homes = {id: following.miner.homes[number] for id, number in following.index.entities.items()}
        assert homes["person:eli-marsh"] == homes[min(ids(last))]


def test_a_name_from_one_article_is_on_the_fringe_and_its_own_acquaintances_are_not():
    visit = record("visit", "[Ada Vance] and [Tom Reyes] hired [Eli Marsh].", "[Eli Marsh] sued [Bo Quill].")
    groups = Following([*story("bank", BANK), *story("crew", CREW), visit]).miner.groups.values()
    core = {
        one: bool(role & CORE) for each in groups for one, role in zip(each.members, each.roles, strict=True)
    }
    assert core == dict.fromkeys(ids(BANK + CREW), True) | {"person:eli-marsh": False}


def test_the_cast_of_one_article_is_a_community_only_while_there_is_little_news():
    single = report("single", CHOIR)
    assert mined([single]) == [ids(CHOIR)]
    assert mined([single, *story("bank", BANK)]) == [ids(BANK)]


def test_places_tie_nobody_together():
    trips = [report(f"trip{n}", [name, "place:Port Ellery"]) for n, name in enumerate(2 * (BANK + CREW))]
    assert mined([*story("bank", BANK), *story("crew", CREW), *trips]) == in_order(map(ids, (BANK, CREW)))


@pytest.mark.parametrize("method", ["default", "published", "cliques"])
@pytest.mark.parametrize("records", [[], [record("a", "[Ada Vance] resigned.")], [report("a", BANK[:2])] * 2])
def test_news_without_a_triangle_has_no_community(method, records):
    assert mine_records(records, list, skip_types=(), method=method).groups == {}


def test_the_order_of_the_articles_does_not_matter():
    chance = random.Random(0)
    people = [f"Person {number}" for number in range(80)]
    casts = [chance.sample(people[start : start + 12], 3) for start in range(0, 70, 10) for _ in range(14)]
    records = [report(f"a{number}", cast) for number, cast in enumerate(casts)]
    assert len(mined(records)) > 3
    assert mined(chance.sample(records, len(records))) == mined(records)


def test_an_update_makes_again_only_the_group_that_has_news():
    casts, news = clubs(30)
    following = Following(news)
    (label,) = following.change([report("more", casts[7][:3])])
    group = following.miner.groups[label]
    assert (set(group.members), group.articles) == (ids(casts[7]), 11)
    assert following.change() == set()


def test_slight_changes_wait_their_turn_and_great_ones_do_not(monkeypatch):
    monkeypatch.setattr(mining, "PACE_GROUPS", 4)
    casts, news = clubs(30)
    following = Following(news)
    slight = [report(f"more{number}", cast[:2]) for number, cast in enumerate(casts)]
    assert len(following.change([*slight, *story("bank", BANK)])) == 4 + 1
    assert ids(BANK) in following.groups()
    assert following.miner.pending
    for _ in range(7):
        following.change()
    assert not following.miner.pending
    assert sorted(group.articles for group in following.miner.groups.values()) == [10] + [11] * 30


def test_a_pickled_miner_carries_on():
    following = pickle.loads(pickle.dumps(Following(story("bank", BANK) + story("crew", CREW))))
    following.change(story("choir", CHOIR), remove=story("crew", CREW))
    assert following.groups() == in_order(map(ids, (BANK, CHOIR)))
