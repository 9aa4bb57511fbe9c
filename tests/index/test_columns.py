import pickle

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from newsweave.identity.scans import paired
from newsweave.index.columns import Pairs, Rows

HASHES = [0, 1, 7, 2**32 - 1]
STEP = st.tuples(st.booleans(), st.lists(st.sampled_from(HASHES)), st.integers(0, 3), st.booleans())


@given(st.lists(STEP, max_size=30), st.sampled_from([0, 500]))
def test_pairs_behave_as_a_set(steps, ballast):
    pairs, expected = Pairs(), set()
    pairs.add(range(100, 100 + ballast), 0)
    for adds, hashes, number, looks in [*steps, (True, [], 0, True)]:
        (pairs.add if adds else pairs.remove)(hashes, number)
        (expected.update if adds else expected.difference_update)((each, number) for each in hashes)
        if looks:
            owners, numbers = pairs.find(HASHES)
            assert sorted((HASHES[at], n) for at, n in zip(owners, numbers, strict=True)) == sorted(expected)
            for chosen in HASHES, HASHES[1:2], HASHES[-1:]:
                for key in chosen:
                    assert sorted(paired(pairs.arrays(), key)) == sorted(
                        n for each, n in expected if each == key
                    )


def test_rows_survive_growing_compacting_and_pickling_while_a_part_is_held():
    rows, expected = Rows(np.int32), {}
    for turn in range(300):
        expected[turn % 70] = rows[turn % 70] = list(range(turn, turn + turn % 9))
        held = rows[turn % 70] if turn % 2 else None
        if turn % 50 == 0:
            rows.compact()
            rows = pickle.loads(pickle.dumps(rows, protocol=5))
        assert held is None or held.tolist() == expected[turn % 70]
    assert {article: rows[article].tolist() for article in expected} == expected
