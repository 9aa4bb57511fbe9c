from hypothesis import given
from hypothesis import strategies as st

from newsweave.mining.communities.tracking import trace

groups = st.lists(st.sampled_from("abcdefghijklmno"), min_size=2, max_size=8, unique=True)
covers = st.lists(groups, max_size=6, unique_by=frozenset)


def traced(old, new):
    return trace(dict(enumerate(old)), dict(enumerate(new)))


@given(covers, covers)
def test_every_group_has_exactly_one_fate(old, new):
    lineage = traced(old, new)
    absorbed = [was for group in lineage.merged.values() for was in group]
    offshoots = [now for group in lineage.split.values() for now in group]
    assert sorted([*lineage.continued.values(), *absorbed, *lineage.ended]) == list(range(len(old)))
    assert sorted([*lineage.continued, *offshoots, *lineage.born]) == list(range(len(new)))
    assert set(lineage.merged) <= set(lineage.continued)
    assert set(lineage.split) <= set(lineage.continued.values())


@given(covers)
def test_the_same_groups_in_another_order_all_carry_on(groups):
    assert traced(groups, groups[::-1]).continued == dict(enumerate(reversed(range(len(groups)))))


def test_the_id_goes_with_the_leaders_though_the_fringe_is_larger():
    lineage = traced(["abcdefghijkl"], ["efghijkl", "abcd"])
    assert (lineage.continued, lineage.split) == ({1: 0}, {0: [0]})


def test_a_merged_group_keeps_the_id_of_those_who_lead_it():
    lineage = traced(["defghi", "abc"], ["abcdefghi"])
    assert (lineage.continued, lineage.merged) == ({0: 1}, {0: [0]})


def test_guests_come_and_go_without_a_merge_or_a_split():
    apart, together, guests = {0: "abcd", 1: "efg"}, {0: "abcdefg"}, {(0, each) for each in "efg"}
    assert (trace(apart, together).merged, trace(together, apart).split) == ({0: [1]}, {0: [1]})
    taken_in, set_up = trace(apart, together, (), guests), trace(together, apart, guests)
    assert (taken_in.merged, taken_in.ended, taken_in.successors) == ({}, [1], {1: 0})
    assert (set_up.split, set_up.born) == ({}, [1])


def test_one_shared_hub_is_no_kinship():
    lineage = traced(["ab"], ["ac"])
    assert (lineage.ended, lineage.born, lineage.successors) == ([0], [0], {})


def test_a_scattered_group_ends_and_leads_to_where_most_of_it_went():
    lineage = traced(["abcdefgh", "pqrstuvw"], ["pqrstuvwbcd"])
    assert (lineage.ended, lineage.successors) == ([0], {0: 0})
