"""The short form: each kind of fault once, on each bus."""

import pytest

from tests.faults.trial import trial


@pytest.mark.parametrize("bus", ["streams", "kafka"])
def test_nothing_is_lost_or_doubled(bus, request, tmp_path):
    broker = request.getfixturevalue("kafka") if bus == "kafka" else None
    with trial(tmp_path, broker) as run:
        run.kill_at_the_worst_moment("crawler", 0)
        run.add_or_remove("extractor")
        run.kill("extractor")
        run.lose_reply("updater", 0)
        run.add_or_remove("extractor")
        run.restart_redis()
        run.kill_at_the_worst_moment("updater", 0)
        run.pause_scheduler()
        run.kill_at_the_worst_moment("scheduler", 1)
        run.poison()
        if broker:
            run.roll_redis_back()
            run.restart_kafka()
        else:
            run.kill_while_saving()
            run.fall_behind(200)
        found = run.check()
    assert found["buried"] == 1


def test_the_suite_fails_without_the_idempotence_guard(tmp_path):
    with trial(tmp_path, guard=False) as run:
        run.lose_reply("updater", 0)
        with pytest.raises(AssertionError, match="The graph is not the count of the articles"):
            run.check()
