from tests.support.waiting import eventually


def test_a_lease_has_one_owner_until_it_is_released(store):
    leases = store.leases
    assert leases.hold("job", "first", 600)
    assert leases.hold("job", "first", 600)
    leases.release("job", "second")
    assert not leases.hold("job", "second", 600)
    leases.release("job", "first")
    assert leases.hold("job", "second", 600)


def test_a_lease_runs_out(store):
    store.leases.hold("job", "first", 0.01)
    eventually(lambda: store.leases.hold("job", "second", 600))
    assert not store.leases.hold("job", "first", 600)
