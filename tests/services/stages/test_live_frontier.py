from collections import Counter

from newsweave import Client, Settings
from tests.support import invented
from tests.support.newsstand import Newsstand
from tests.support.processes import Running
from tests.support.waiting import eventually


def test_under_up_a_new_article_puts_a_newcomer_on_the_frontier_with_no_scheduler_run(tmp_path, rule_model):
    settings = Settings(data_dir=str(tmp_path), model=rule_model, extractors=1, port=0, poll_seconds=0.2)
    with Client(settings) as client, Newsstand(map(invented.story, range(10))) as stand:
        # The lease is taken before any scheduler starts, so none can run.
        assert client.store.leases.hold("scheduler", "the test", 3600)
        with Running(settings, "up", stand.url):
            eventually(lambda: client.store.articles.count() == 10)
            (seed,) = client.entities(limit=1)
            members = client.watch.add("circle", [seed.id]).members
            text = f"In the end it was {seed.name} who hired Nora Quill to look after the ferry. " + (
                "The post had been empty since the spring, and the council was glad to see it filled. " * 3
            )
            stand.stories.append(invented.Story("newcomer", "A post is filled", text, Counter()))
            eventually(
                lambda: (
                    "person:nora-quill"
                    in client.store.connection.redis.zrevrange("nw:watch:circle:frontier", 0, -1)
                )
            )
            assert client.watch.show("circle").members == members
            assert client.store.communities.mined_at() is None
