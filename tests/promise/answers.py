"""What only running shows: the JSON of each command, the exports, the public Redis keys and the gauges."""

import json
import shlex

from msgspec.structs import replace
from prometheus_client.parser import text_string_to_metric_families

from newsweave.store.dead_letters import Letter
from tests.support import invented
from tests.support.commands import Commands
from tests.support.news import record
from tests.support.newsstand import Newsstand
from tests.support.served import mine, served

# In this order, on five bankers and five rowers.
_TOUR = """
    communities
    communities c1
    communities --method published
    communities --method cliques
    facets "Ada Vance"
    entities
    neighbors "Ada Vance"
    why "Ada Vance" "Tom Reyes"
    related "Ada Vance"
    related "Ada Vance" --method published
    expand "Ada Vance" "Tom Reyes"
    expand "Ada Vance" "Tom Reyes" "Ines Okafor" --method published
    expand "Ada Vance" "Tom Reyes" --method pagerank
    expand "Ada Vance" "Tom Reyes" --method binomial
    expand "Ada Vance" "Tom Reyes" --method neighbor-count
    expand "Ada Vance" "Tom Reyes" --method juxtaposition-count
    expand "Ada Vance" "Tom Reyes" --method neighbor-ratio
    expand "Ada Vance" "Tom Reyes" --method juxtaposition-ratio
    namesakes "Ada Vance"
    namesakes "Ada Vance" --method diffusion
    namesakes "Ada Vance" --method bipartite
    namesakes "Ada Vance" --method two-step
    events
    stats
    status
    window
    window 100000
    verify
    watch add rowing "Pia Lund" "Omar Teague"
    watch show rowing
    watch list
    watch remove rowing
    feeds check {feed}
    feeds add {feed}
    feeds list
    feeds export
    feeds remove {feed}
    dead-letters list
    dead-letters purge
    dead-letters retry
    curate merge "Pia Lund" "Lena Voss"
    curate ignore "Kit Marlow"
    curate retype "Wren Adler" org
    curate forget rowing-0
    curate list
    curate export
    curate undo
    extract {articles}
    ingest {articles}
    backup {backup}
    restore {backup} --replace
"""
_KEYS = (
    "nw:communities",
    "nw:community:c1",
    "nw:entity:person:ada-vance:communities",
    "nw:watch:bank:members",
    "nw:watch:bank:frontier",
    "nw:events",
)


def of_a_running_system(client, model, folder):
    """`client` is on an empty store."""
    # It puts a rower on the bankers' frontier.
    client.store.articles.apply([record("visit", "[Joel Brandt] met [Pia Lund].", published=1_700_000_000.0)])
    mine(client)
    client.watch.add("bank", ["Ada Vance", "Tom Reyes"])
    client.store.dead_letters.add(Letter(topic="articles", key="x", payload=b"{", reason="Bad.", time=0.0))
    settings = replace(client.settings, model=model, extractors=1)
    read = _redis(client.store.connection.redis) | _exports(client) | _gauges(settings)
    return read | _printed(Commands(settings), folder)


def _exports(client):
    columns = next(client.export("csv")).strip().split(",")
    graph = json.loads("".join(client.export("json")))
    return {"export as CSV": {f"{position}:{name}" for position, name in enumerate(columns)}} | {
        f"export as JSON: {part}": _fields(rows) for part, rows in graph.items()
    }


def _redis(redis):
    (_, event), *_ = redis.xrange("nw:events")
    (neighbor, *weights), *_ = redis.fcall_ro("nw_neighbors", 0, "person:ada-vance", 1)
    return {f"key {key}": {redis.type(key)} for key in _KEYS} | {
        "value of nw:community:c1": _fields(json.loads(redis.get("nw:community:c1"))),
        "entry of nw:events": set(event),
        "row of nw_neighbors": {neighbor.partition(":")[0], *(f"weight{n}" for n in range(len(weights)))},
    }


def _gauges(settings):
    with served(settings) as http:
        families = text_string_to_metric_families(http.get("/metrics").text)
    return {
        f"metric {each.name}": {
            "gauge",
            *(f"label:{name}" for sample in each.samples for name in sample.labels),
        }
        for each in families
        if each.type == "gauge" and each.name.startswith("newsweave_") and not each.name.endswith("_created")
    }


def _printed(cli, folder):
    stories, printed = [invented.story(0)], {}
    files = {
        "articles": invented.write_stories(folder / "news.jsonl", stories),
        "backup": folder / "backup.gz",
    }
    with Newsstand(stories) as stand:
        for line in _TOUR.strip().splitlines():
            result = cli(*(word.format(feed=stand.url, **files) for word in shlex.split(line)), "--json")
            assert result.code == 0, f"{line.strip()}: {result.err}"
            printed[f"JSON of {line.strip()}"] = _fields(result.json)
    return printed


def _fields(value):
    """One level deep. Those below belong to results, whose classes are listed."""
    if isinstance(value, list):
        return {"[]", *(f"[].{field}" for item in value for field in item)}
    return set(value)
