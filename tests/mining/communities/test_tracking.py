import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from newsweave.mining.communities.tracking import trace
from newsweave.mining.graph.cover import Cover

covers = st.lists(st.frozensets(st.integers(0, 14), min_size=2, max_size=8), max_size=6, unique=True)


def traced(old, new, **options):
    return trace(Cover.from_groups(old, 30), Cover.from_groups(new, 30), **options)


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


def test_the_larger_part_of_a_split_keeps_the_id():
    lineage = traced([range(10)], [range(3), range(3, 10)])
    assert (lineage.continued, lineage.split) == ({1: 0}, {0: [0]})


def test_one_shared_hub_is_no_kinship():
    lineage = traced([[0, 1]], [[0, 2]])
    assert (lineage.ended, lineage.born, lineage.successors) == ([0], [0], {})


def test_a_scattered_group_ends_and_leads_to_where_most_of_it_went():
    lineage = traced([range(8), range(10, 20)], [[0, 1, 2, *range(10, 20)]])
    assert (lineage.ended, lineage.successors) == ([0], {0: 0})


def test_members_that_left_the_graph_still_count_in_the_old_size():
    assert traced([[0, 1]], [range(9)]).continued == {0: 0}
    assert traced([[0, 1]], [range(9)], old_sizes=np.array([9])).continued == {}
