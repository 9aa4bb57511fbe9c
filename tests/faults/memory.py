"""The memory of each process and of Redis while all of Reuters passes through a 7-day window.

`python -m tests.faults.memory [--limit N]`. The stories are served as RSS to real stages whose clock follows
the stories' dates. It takes as long as the model needs to read them; `NEWSWEAVE_MODEL` chooses the model.
"""

import argparse
import re
import sys
import tempfile
import time
import urllib.request
from contextlib import ExitStack
from pathlib import Path

import psutil

from newsweave import Client, Settings
from newsweave.display import moment
from newsweave_services.runtime.lifecycle import Stage
from tests.faults import stages
from tests.support import corpora
from tests.support.newsstand import Newsstand
from tests.support.waiting import eventually

WINDOW_DAYS = 7
_STORIES_PER_POLL = 100
_STORIES_PER_ROW = 1500


def curve(stories, folder):
    """Yields, now and then: stories served, their date, articles in the window, and megabytes by process."""
    settings = Settings.load(data_dir=folder, poll_seconds=0.2, redis_url="", kafka="")
    shift = stages.forks.Value("d", stories[0].published - time.time())
    with ExitStack() as stack:
        stack.enter_context(stages.shifted_clock(shift))
        client, stand = stack.enter_context(Client(settings)), stack.enter_context(Newsstand())
        store = client.store
        store.window.create(WINDOW_DAYS)
        client.feeds.add([stand.url])
        processes = {}
        for stage in Stage:
            processes[stage] = process = stages.start(stage, settings, folder / "log", clock_shift=shift)
            stack.callback(process.join)
            stack.callback(process.terminate)
        for start in range(0, len(stories), _STORIES_PER_POLL):
            served = stories[start : start + _STORIES_PER_POLL]
            shift.value = max(shift.value, served[-1].published - time.time())
            _serve(stand, served, store)
            assert all(process.is_alive() for process in processes.values()), "A stage has died."
            if (count := start + len(served)) % _STORIES_PER_ROW == 0 or count == len(stories):
                _wait_for_a_whole_cycle(store)
                _load_the_page(folder / "log")
                pids = {stage: process.pid for stage, process in processes.items()}
                pids["valkey"] = store.connection.server.pid()
                megabytes = {name: psutil.Process(pid).memory_info().rss / 1e6 for name, pid in pids.items()}
                megabytes["data"] = client.status().redis_bytes / 1e6
                yield count, moment(served[-1].published)[:10], store.articles.count(), megabytes
        assert client.verify().ok


def _serve(stand, stories, store):
    stand.stories = stories
    # A feed is polled again only when its last poll is through.
    polls = stand.polls
    eventually(lambda: stand.polls > polls + 1, seconds=600)
    eventually(lambda: store.intake.pending() < 2 * _STORIES_PER_POLL, seconds=600)


def _load_the_page(log):
    address = re.search(r"Running the api; .* (http://\S+)/metrics", log.read_text())[1]
    with urllib.request.urlopen(address) as reply:
        reply.read()


def _wait_for_a_whole_cycle(store):
    eventually(lambda: not store.intake.pending(), seconds=600)
    for _ in range(2):
        now = store.clock()
        eventually(lambda now=now: (store.communities.mined_at() or 0) > now, seconds=600, pause=0.2)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=int, help="only the first so many stories")
    limit = parser.parse_args().limit
    stories = sorted(corpora.articles("reuters21578"), key=lambda story: story.published)[:limit]
    columns = ["stories", "date", "in window", *Stage, "valkey", "data"]
    print("Resident megabytes; `data` is Redis's used_memory.")
    print("".join(f"{column:>11}" for column in columns))
    with tempfile.TemporaryDirectory() as folder:
        try:
            for count, date, held, megabytes in curve(stories, Path(folder)):
                sizes = "".join(f"{size:>11.0f}" for size in megabytes.values())
                print(f"{count:>11,}{date:>11}{held:>11,}{sizes}", flush=True)
        except Exception:
            sys.stderr.write((Path(folder) / "log").read_text()[-5000:])
            raise


if __name__ == "__main__":
    main()
