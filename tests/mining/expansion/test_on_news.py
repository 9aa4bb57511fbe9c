from itertools import combinations, product

import pytest

from newsweave.mining.expansion.news import expand_on_news
from newsweave.mining.expansion.question import Answer, Question
from tests.support.beat import CLUB, JUSTICES, PRESIDENT, SENATORS, SPORTS, beat, ids, sports
from tests.support.circles import meeting
from tests.support.news import record
from tests.support.shelf import Shelf

ROWERS = SPORTS["Oar"]


@pytest.fixture(scope="module")
def politics():
    return Shelf(beat())


@pytest.fixture(scope="module")
def games():
    return Shelf(sports())


def expand(news, seeds, without=(), **options):
    return expand_on_news(news, Question(ids(seeds), ids(without), **options))


def found(*arguments, **options):
    return {member.entity for member in expand(*arguments, **options).members}


def test_four_justices_give_the_court_with_its_famous_member_and_without_the_president(politics):
    assert found(politics, JUSTICES[3:]) == set(ids(JUSTICES[:3]))


def test_a_larger_circle_comes_whole_from_as_few_seeds(politics):
    assert found(politics, SENATORS[:4]) - set(ids([PRESIDENT])) == set(ids(SENATORS[4:]))


def test_a_member_has_a_reason_and_ties(politics):
    member = expand(politics, JUSTICES[3:]).members[0]
    assert member.score == 1
    assert member.reason.title == "Justice"
    assert len(member.reason.listed) == 2
    assert {member.reason.like, *member.reason.listed} <= set(ids(JUSTICES[3:]))
    assert 0 < member.reason.shared <= member.reason.articles == politics.article_counts([member.entity])[0]
    assert set() < set(member.ties) <= set(ids(JUSTICES))


def test_scattered_players_give_their_sport_and_team_mates_their_club(games):
    scattered = ROWERS[::12]
    assert found(games, scattered) == set(ids(ROWERS)) - set(ids(scattered))
    assert found(games, ROWERS[:3]) == set(ids(ROWERS[3:CLUB]))


def test_a_field_ends_before_a_second_one_that_a_few_articles_tie_to_it():
    crews = [[f"Kim{number} {crew}" for number in range(6)] for crew in ("Ferry", "Quay")]
    trios = [trio for crew in crews for trio in combinations(crew, 3)]
    ties = [(crews[0][-1], *crews[1][start : start + 2]) for start in range(2)]
    news = Shelf([*sports(), *(meeting(f"crew-{n}", *names) for n, names in enumerate(trios + ties))])
    assert found(news, crews[0][:3]) == set(ids(crews[0][3:]))


def test_a_seed_from_elsewhere_is_set_aside(games):
    stray = SPORTS["Bat"][:1]
    for seeds, wanted in ((ROWERS[::12], ROWERS), (ROWERS[:4], ROWERS[:CLUB])):
        answer = expand(games, seeds + stray)
        assert answer.outliers == ids(stray)
        assert {member.entity for member in answer.members} == set(ids(wanted)) - set(ids(seeds))


def test_an_exclusion_takes_those_like_it_along():
    seeds, judges, clerks = JUSTICES[:3], JUSTICES[3:], SENATORS[:4]
    pairs = [*product(seeds, judges + clerks), *combinations(seeds, 2)]
    pairs += 6 * [*combinations(judges, 2), *combinations(clerks, 2)]
    news = Shelf(meeting(f"pair-{number}", *pair) for number, pair in enumerate(pairs))
    assert found(news, seeds) == set(ids(judges + clerks))
    assert found(news, seeds, clerks[:1]) == set(ids(judges))
    assert found(news, seeds, judges[:1]) == set(ids(clerks))


def test_a_long_table_of_names_says_less_than_a_short_list():
    others = [f"Lee{number} Table" for number in range(30)]
    trios = [meeting(f"trio-{number}", *trio) for number, trio in enumerate(combinations(JUSTICES[:5], 3))]
    tables = [meeting(f"table-{number}", *JUSTICES[:3], *others) for number in range(10)]
    assert found(Shelf(trios + tables), JUSTICES[:3]) == set(ids(JUSTICES[3:5]))


def test_an_exclusion_does_not_undo_a_field(games):
    assert len(found(games, ROWERS[::12], ROWERS[7:8])) >= len(ROWERS) - 5 - CLUB


def test_a_higher_beta_takes_more_members(politics):
    strict, even, loose = (found(politics, JUSTICES[3:], beta=beta) for beta in (0.01, 1, 10))
    assert strict <= even < loose


def test_the_order_of_the_seeds_and_of_the_articles_does_not_matter(politics):
    assert expand(politics, JUSTICES[2:5]) == expand(Shelf(beat()[::-1]), JUSTICES[2:5][::-1])


def test_the_reading_does_not_grow_with_the_news():
    small, large = Shelf(beat(1500)), Shelf(beat(6000))
    for news in (small, large):
        assert found(news, JUSTICES[3:]) == set(ids(JUSTICES[:3]))
    assert large.reads <= 1.2 * small.reads <= 600


def test_seeds_that_lead_nowhere_give_nobody():
    news = Shelf([record("a", "[Ada Vance] spoke."), record("b", "[Tom Reyes] spoke.")])
    assert expand(news, ["Ada Vance", "Tom Reyes"]) == expand(news, ["Nora Quill"]) == Answer()
