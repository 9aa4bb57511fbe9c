import os
import signal
import urllib.request

import pytest
from msgspec.structs import replace

from newsweave import Client, Settings
from newsweave.errors import Unavailable
from newsweave_services.runtime.lifecycle import Stage
from tests.support import invented
from tests.support.commands import Commands
from tests.support.newsstand import Newsstand
from tests.support.processes import Running
from tests.support.waiting import eventually

STORIES = [invented.story(number) for number in range(40)]


@pytest.fixture
def own(tmp_path, rule_model):
    """Settings with a data folder on which no server runs yet."""
    return Settings(
        data_dir=str(tmp_path / "data"),
        model=rule_model,
        extractors=1,
        port=0,
        poll_seconds=0.2,
        mining_seconds=0.5,
    )


def pid_of(client, stage):
    (process,) = [beat.process for beat in client.store.heartbeats.alive() if beat.stage == stage]
    return int(process.rpartition(":")[2])


def counted(client):
    try:
        return client.store.articles.count()
    except Unavailable:
        return None


def test_up_from_first_start_to_last_stop(own, tmp_path):
    with Newsstand(STORIES[:10]) as stand:
        with Running(own, "up", stand.url) as up:
            page = up.says(r"Web page +(http://\S+)")[1]
            up.says(r"redis-cli -s \S+\.sock")
            with Client(own) as client:
                eventually(client.communities)
                assert client.window().days == 30
                assert {beat.stage for beat in client.store.heartbeats.alive()} == set(Stage)
                with urllib.request.urlopen(f"{page}/metrics") as reply:
                    metrics = reply.read().decode()
                assert all(f'stage="{stage}"' in metrics for stage in ("crawler", "extractor", "updater"))

                second = Commands(own)("up")
                assert (second.code, second.err.count("\n")) == (1, 1)
                assert "already running" in second.err

                file = invented.write_stories(tmp_path / "more.jsonl", STORIES[10:20])
                assert Commands(own)("ingest", file, "--json").json["applied"] == 10
                assert client.window().days == 30

                os.kill(pid_of(client, "updater"), signal.SIGKILL)
                os.kill(client.store.connection.server.pid(), signal.SIGKILL)
                stand.stories = STORIES[20:30]
                eventually(lambda: counted(client) == 30)
                up.says("The updater was killed")
            assert up.interrupt() == 0
            assert up.survivors() == []
            assert "Traceback" not in up.output
        assert not (tmp_path / "data" / "valkey.pid").exists()

        stand.stories = STORIES[25:]
        with Running(own, "up") as up, Client(own) as client:
            eventually(lambda: counted(client) == 40)
            assert sorted(client.store.graph.edges()) == invented.edges_of(STORIES)
            stages = [process for process in up.descendants() if "valkey" not in process.name()]
            up.process.kill()
            eventually(lambda: not set(stages) & set(up.survivors()), what="the orphans to stop")


def test_a_stage_that_cannot_run_ends_up_with_its_sentence(own):
    with Running(replace(own, mining_method="nonesuch"), "up") as up:
        up.says("nonesuch")
        assert up.process.wait(180) == 1
        assert "Traceback" not in up.output


def test_a_port_that_is_taken_is_named_before_anything_starts(own):
    with Newsstand() as stand:
        port = stand.url.split(":")[2].split("/")[0]
        result = Commands(own)("up", "--port", port)
    assert result.code == 1
    assert f":{port}" in result.err
    assert "--port" in result.err


def test_the_demo_has_a_folder_of_its_own_and_shows_communities(own, tmp_path):
    with Running(replace(own, redis_url="unix:///not/for/the/demo"), "demo", "--seconds", 0) as demo:
        demo.says(r"articles are in\. They make [1-9]")
        folder = demo.says(r"newsweave --data-dir (\S+) communities")[1]
        assert Commands(replace(own, data_dir=folder))("communities", "--json").json
        assert demo.interrupt() == 0
        assert demo.survivors() == []
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["newsweave-demo"]
