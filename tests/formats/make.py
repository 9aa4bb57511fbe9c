"""Saves a small data set in the current format: `python -m tests.formats.make`.

Run it once, when a new format is released. The folders of earlier formats are never made again.
"""

import json
import shutil
import tempfile
from pathlib import Path

from msgspec.structs import replace

from newsweave import Client, Settings
from newsweave.bus import Topic
from newsweave.records import FORMAT, Article, decode, encode
from newsweave.store.dead_letters import Letter
from newsweave_services.stages.scheduler.cycle import Cycle
from newsweave_services.stages.updater import Updater
from tests.support.commands import Commands
from tests.support.tagging import recorded, tagged

PUBLISHED = 1_750_000_000.0
CREW = "[Ada Vance], [Bo Lind], [Sam Reed] and [Zoë Marsh] won the {} sculls for [org:Marl Boat Club]."
BANK = "[Cy Moor], [Di Roe], [Sam Reed] and [Eli Fox] cut {} lending at [org:Kestrel Bank]."
STORIES = {
    **{f"crew-{season}": CREW.format(season) for season in ("spring", "summer", "autumn", "winter")},
    **{f"bank-{kind}": BANK.format(kind) for kind in ("mortgage", "farm", "shipping")},
    "slip": "[Addie Vance] met [Bo Lind] and [Noise Word] in [org:Harwick].",
    "hoax": "[Ada Vance] has married [Cy Moor].",
}
QUERIES = [
    ["export"],
    ["entities"],
    ["communities"],
    ["events"],
    ["why", "Ada Vance", "Bo Lind"],
    ["watch", "show", "crew"],
    ["curate", "list"],
    ["feeds", "list"],
    ["dead-letters", "list"],
    ["window"],
]


def article(name):
    url = f"https://news.example/{name}"
    return Article(id=name, title=name, text=tagged(STORIES[name]).text, url=url, published=PUBLISHED)


def fill(client):
    client.submit([article(name) for name in STORIES])
    consumer = client.bus.subscribe(Topic.ARTICLES, "maker")
    records = []
    for delivery in consumer.poll(100, 1):
        sent = decode(delivery.payload, Article)
        fields = {
            name: getattr(sent, name) for name in ("id", "url", "published", "fetched", "digest", "sketch")
        }
        records.append(recorded(STORIES[sent.id], title=sent.title, **fields))
    consumer.commit()
    consumer.close()
    Updater(client).step().handle(records)
    client.set_window(100_000)
    client.curate.merge("Ada Vance", "Addie Vance")
    client.curate.ignore("Noise Word")
    client.curate.retype("Harwick", "place")
    client.curate.forget("hoax")
    client.curate.split("Sam Reed")
    client.curate.keep("Marl Boat Club")
    client.watch.add("crew", ["Ada Vance", "Bo Lind", "Not Yet"])
    client.watch.exclude("crew", ["Zoë Marsh"])
    client.feeds.add(["https://news.example/feed.xml"])
    Cycle(client.store, client.settings).run()
    client.store.dead_letters.add(
        Letter(topic="articles", key="x", payload=b"{", reason="Bad.", time=PUBLISHED)
    )
    # One message of each kind is left on its way.
    client.submit([Article(id="unread", text="Flo Ash has not been extracted yet.", published=PUBLISHED)])
    client.bus.publish(Topic.COOCCURRENCES, [("uncounted", encode(replace(records[0], id="uncounted")))])


def main():
    target = Path(__file__).parent / f"format-{FORMAT}"
    target.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        with Client(Settings(data_dir=folder)) as client:
            fill(client)
            cli = Commands(client.settings)
            answers = [{"command": query, "answer": cli(*query, "--json").json} for query in QUERIES]
            (target / "answers.json").write_text(json.dumps(answers, indent=1) + "\n")
            (target / "rules.json").write_text(client.curate.export(), encoding="utf-8")
            client.backup(target / "backup.gz")
            client.store.server.compact()
        shutil.copytree(Path(folder, "appendonlydir"), target / "data" / "appendonlydir")


if __name__ == "__main__":
    main()
