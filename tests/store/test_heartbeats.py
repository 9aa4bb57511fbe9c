from newsweave.store.heartbeats import Heartbeat, process_name
from tests.support.waiting import eventually


def test_a_stage_is_alive_until_it_ends_or_falls_silent(store):
    here = Heartbeat(stage="updater", process=process_name(), problem="Redis is full.")
    store.heartbeats.beat(here, 600)
    store.heartbeats.beat(Heartbeat(stage="crawler", process="elsewhere:1"), 0.01)
    eventually(lambda: store.heartbeats.alive() == [here])
    store.heartbeats.end(here.process)
    assert store.heartbeats.alive() == []
