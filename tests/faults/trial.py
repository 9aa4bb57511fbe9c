"""News flows from a feed through real stages and servers while things go wrong; then all is counted."""

import json
import os
import random
import signal
import time
from collections import Counter
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from pathlib import Path

from msgspec.structs import replace

from newsweave import Client, Settings
from newsweave.bus import Topic
from newsweave.entities import entity_id
from newsweave.errors import Unavailable
from newsweave.store.steps import in_steps
from newsweave_services.runtime.lifecycle import Stage
from newsweave_services.stages.scheduler.saved import SavedIndex
from tests.faults import stages
from tests.faults.cluster import Cluster
from tests.faults.reader import Reader
from tests.support import invented
from tests.support.buses import on_kafka
from tests.support.newsstand import Newsstand
from tests.support.stories import report
from tests.support.waiting import eventually

# Requests that come at each stage's worst moments: between an effect and the note that it is done.
WORST_MOMENTS = {
    "crawler": [(b"EVALSHA", b"nw:intake:pending"), (b"ZADD\r\n", b"nw:intake:sent\r\n")],
    "extractor": [(b"HSET", b"nw:run:attempts"), (b"HDEL", b"nw:run:attempts")],
    "updater": [(b"nw_apply",), (b"HDEL", b"nw:run:attempts")],
    "scheduler": [(b"WATCH", b"nw:mining:run"), (b"MULTI", b"nw:community:")],
}
_STORIES_PER_FAULT = 6
_CREWS = "Yarrowby", "Quillfeather", "Oxendale", "Umberstone", "Zellweather", "Nettlecombe", "Ivermoor"


@contextmanager
def trial(folder, broker=None, *, seed=1, guard=True):
    """On Kafka if a broker is given. Without `guard`, the store has no defence against repeats."""
    model = invented.write_model(folder / "model", stages.CRASHING_COMPONENT)
    settings = Settings(
        model=model, lease_seconds=2, poll_seconds=0.1, mining_seconds=0.3, data_dir=str(folder)
    )
    if broker:
        settings = on_kafka(settings, broker, kafka_partitions=4)
    with ExitStack() as stack:
        stack.enter_context(nullcontext() if guard else stages.without_the_guard())
        cluster = stack.enter_context(closing(Cluster(settings, folder, guard)))
        client = stack.enter_context(Client(cluster.settings))
        stand = stack.enter_context(Newsstand())
        reader = stack.enter_context(closing(Reader(cluster.server.socket)))
        client.feeds.add([stand.url])
        for stage in Stage:
            cluster.add(stage)
        yield Trial(cluster, client, stand, reader, broker, random.Random(seed))


class Trial:
    """Each fault is a method that puts out news, strikes while it flows, and waits until it flows again."""

    def __init__(self, cluster, client, stand, reader, broker, chance):
        self.cluster, self.client, self.chance = cluster, client, chance
        self.stories, self.poisoned = [], []
        self.suffered = Counter()
        self._stand, self._reader, self._broker = stand, reader, broker
        self._store = client.store
        self._flow()

    def kill(self, stage):
        self._put_out_news()
        time.sleep(self.chance.uniform(0, 0.4))
        member = self.chance.choice(self.cluster.of(stage))
        self._wait(lambda: self._beats(member), f"the {stage} to be at work")
        member.signal(signal.SIGKILL)
        member.process.join()
        self._survived("kills")

    def kill_at_the_worst_moment(self, stage, moment):
        self._trap(stage, moment, lambda member: member.signal(signal.SIGKILL))
        self._survived("kills")

    def lose_reply(self, stage, moment):
        self._trap(stage, moment, lambda member: None)
        self._survived("lost replies")

    def restart_redis(self):
        self._put_out_news()
        time.sleep(self.chance.uniform(0, 0.4))
        self.cluster.restart_redis()
        self._survived("server restarts")

    def roll_redis_back(self):
        """It loses articles that were counted and have left the feed, so only Kafka still has them."""
        self._drain()
        length = self.cluster.append_only_file().stat().st_size
        self._put_out_news()
        self._drain()
        self._stand.stories = []
        polls = self._stand.polls
        self._wait(lambda: self._stand.polls > polls, "the crawler to see the empty feed")
        self.cluster.restart_redis(length)
        self.suffered["rollbacks"] += 1
        self._survived("server restarts")

    def restart_kafka(self):
        self._put_out_news()
        time.sleep(self.chance.uniform(0, 0.4))
        self._broker.kill()
        self._broker.start()
        self.suffered["broker restarts"] += 1
        self._survived("server restarts")

    def add_or_remove(self, stage):
        self._put_out_news()
        if len(members := self.cluster.of(stage)) > 1:
            self.cluster.remove(self.chance.choice(members))
        else:
            self.cluster.add(stage)
        self._survived("changes of consumers")

    def pause_scheduler(self):
        """It is frozen as it is about to publish, and thawed after a second scheduler has published."""
        (first,) = self.cluster.of("scheduler")
        frozen = first.proxy.hold_request(WORST_MOMENTS["scheduler"][1], lambda: first.signal(signal.SIGSTOP))
        self._wait(frozen.is_set, "the scheduler to publish", news=True)
        last = self._store.communities.run().token
        second = self.cluster.add("scheduler")
        self._put_out_news()
        self._wait(lambda: self._store.communities.run().token != last, "a second scheduler to take over")
        self.cluster.remove(second)
        theirs = self._store.communities.run()
        first.proxy.release_request()
        assert self._store.communities.run() == theirs, "A scheduler without its lease published."
        first.signal(signal.SIGCONT)
        self._survived("paused schedulers")

    def kill_while_saving(self):
        """The scheduler dies with its index half-written, and then finds a file that a power cut tore."""
        (member,), folder = self.cluster.of("scheduler"), Path(self.cluster.settings.data_dir)
        (folder / stages.DIE_WHILE_SAVING).touch()
        self._end_after_a_cycle(member)
        (folder / stages.DIE_WHILE_SAVING).unlink()
        assert member.process.exitcode == -signal.SIGKILL
        saved = SavedIndex(replace(self.cluster.settings, redis_url=member.proxy.url)).path
        assert saved.with_suffix(".partial").stat().st_size
        self._end_after_a_cycle(member)
        assert not saved.with_suffix(".partial").exists()
        os.truncate(saved, saved.stat().st_size // 2)
        self._await_run()
        assert f"{saved} is damaged" in self.cluster.log.read_text()
        self._survived("half-written indexes")

    def fall_behind(self, articles):
        """The scheduler is frozen while many articles come, and again while they go."""
        (member,) = self.cluster.of("scheduler")
        crews = [[f"{given} {family}" for given in ("Aldo", "Brisa", "Corin", "Delia")] for family in _CREWS]
        news = [report(f"backlog-{number}", crews[number % len(crews)]) for number in range(articles)]

        def published():
            found = (self._store.communities.ranked(entity=entity_id("person", crew[0])) for crew in crews)
            return sum(map(bool, found))

        self._await_run()
        member.signal(signal.SIGSTOP)
        for step in in_steps(news, 10):
            self._store.articles.apply(step)
        member.signal(signal.SIGCONT)
        self._wait(lambda: published() == len(crews), "the scheduler to catch up with what came")
        member.signal(signal.SIGSTOP)
        self._store.articles.retract(each.id for each in news)
        member.signal(signal.SIGCONT)
        self._wait(lambda: not published(), "the scheduler to catch up with what went")
        self._survived(f"backlogs of {articles:,}")

    def poison(self):
        self._put_out_news()
        story = self._next_story()
        story.text += f" They drank {stages.POISON} afterwards."
        self.poisoned.append(story)
        self._stand.stories = [*self._stand.stories, story]
        self._put_out_news()
        self._drain()
        self._survived("poison articles")

    def check(self):
        """Every story is counted exactly once or is in dead letters, and no reader saw half a run."""
        self._drain()
        counted, buried = self._counted(), self._buried()
        links = {self._stand.link(story): story for story in self.stories}
        assert counted | buried == links.keys()
        assert not counted & buried
        assert {self._stand.link(story) for story in self.poisoned} <= buried
        assert sorted(self._store.graph.edges()) == invented.edges_of(links[link] for link in counted), (
            "The graph is not the count of the articles."
        )
        assert self._store.articles.count() == len(counted)
        assert self.client.verify().problems == []
        assert self._reader.wrong == []
        assert len(self._reader.runs) > 2
        births = Counter(event.community for event in self.client.events(kinds=["born"]))
        assert set(births.values()) == {1}
        assert "Traceback" not in self.cluster.log.read_text()
        return Counter(counted=len(counted), buried=len(buried), runs=len(self._reader.runs))

    def _await_run(self):
        last = self._wait(lambda: [self._store.communities.run().token], "the store")[0]
        self._wait(lambda: self._store.communities.run().token != last, "the scheduler to publish", news=True)

    def _end_after_a_cycle(self, member):
        self._await_run()
        self._await_run()
        member.signal(signal.SIGTERM)
        member.process.join()

    def _trap(self, stage, moment, then):
        members = self.cluster.of(stage)
        sprung = [
            member.proxy.lose_reply(WORST_MOMENTS[stage][moment], lambda member=member: then(member))
            for member in members
        ]
        self._wait(lambda: any(event.is_set() for event in sprung), f"the {stage}'s moment", news=True)
        for member in members:
            member.proxy.disarm()

    def _survived(self, fault):
        self.suffered[fault] += 1
        self._flow()

    def _flow(self):
        before = self._wait(lambda: [self._store.articles.count()], "the store")[0]
        self._put_out_news()
        self._wait(lambda: self._store.articles.count() > before, "news to flow")

    def _drain(self):
        def drained():
            lag = self.client.bus.lag(Topic.ARTICLES) + self.client.bus.lag(Topic.COOCCURRENCES)
            settled = not lag and not self._store.intake.pending()
            return settled and len(self._counted() | self._buried()) >= len(self.stories)

        self._wait(drained, "every story to be counted or in dead letters")

    def _wait(self, condition, what, news=False):
        def met():
            self.cluster.tend()
            with suppress(Unavailable):
                if news and self._store.articles.count() + self._store.dead_letters.count() >= len(
                    self.stories
                ):
                    self._put_out_news()
                return condition()

        return eventually(met, seconds=180, what=what)

    def _put_out_news(self):
        # As in any feed, entries leave; but not before the crawler has had time to take them in for good.
        listed = self._stand.stories
        if len(listed) > 10 * _STORIES_PER_FAULT:
            with suppress(Unavailable):
                done = self._counted() | self._buried()
                old, recent = listed[: -5 * _STORIES_PER_FAULT], listed[-5 * _STORIES_PER_FAULT :]
                listed = [story for story in old if self._stand.link(story) not in done] + recent
        self._stand.stories = listed + [self._next_story() for _ in range(_STORIES_PER_FAULT)]

    def _next_story(self):
        self.stories.append(invented.story(len(self.stories)))
        return self.stories[-1]

    def _counted(self):
        return {record.url for record in self._store.articles.scan()}

    def _buried(self):
        return {json.loads(letter.message)["url"] for letter in self.client.dead_letters.list()}

    def _beats(self, member):
        return any(beat.process.endswith(f":{member.process.pid}") for beat in self._store.heartbeats.alive())
