"""The cost of counting an article, in time and in memory, on Reuters."""

import time
from collections import Counter

from msgspec.structs import replace

from newsweave.intake.completion import complete
from newsweave.records import Record, decode, encode
from newsweave.store.articles import in_steps
from newsweave_services.stages.scheduler.cycle import Cycle
from newsweave_services.stages.updater import Updater
from tests.support import corpora
from tests.support.figures import Figure
from tests.support.loaded import empty_client, learned_from

CORPUS = "reuters21578"
WARM_UP = 2000
WATCHLISTS = 10
SEEDS = 10
HUBS = 100

BARE = """
for i = 1, #ARGV, 3 do
  redis.call('ZINCRBY', 'bare:edges:' .. ARGV[i], ARGV[i + 2], ARGV[i + 1])
  redis.call('ZINCRBY', 'bare:edges:' .. ARGV[i + 1], ARGV[i + 2], ARGV[i])
  redis.call('HINCRBY', 'bare:strengths', ARGV[i], ARGV[i + 2])
  redis.call('HINCRBY', 'bare:strengths', ARGV[i + 1], ARGV[i + 2])
  redis.call('INCRBY', 'bare:pairs', ARGV[i + 2])
end
"""


def measure():
    records = corpora.records(CORPUS)
    yield from against_a_bare_script(records)
    yield at_ten_times_the_graph(records)


def against_a_bare_script(records):
    """The whole of the updater's step, taking turns with a script that is handed the pairs ready made."""
    with empty_client() as client, empty_client() as other:
        store, step = client.store, Updater(client).step()
        empty = store.server.memory()
        store.rules.learn(learned_from(records))
        records = admitted(store, records)
        step.handle(records[:WARM_UP])
        add_watchlists(client)
        bare, rules = other.store.connection.redis.register_script(BARE), store.rules.current()
        seconds = Counter()
        for batch in in_steps(records[WARM_UP:], step.batch_size):
            payloads = [encode(record) for record in batch]
            pairs = [rules.resolve(record).pairs().items() for record in batch]
            arguments = [[part for pair, count in counted for part in (*pair, count)] for counted in pairs]
            started = time.perf_counter()
            step.handle([decode(payload, Record) for payload in payloads])
            updated = time.perf_counter()
            for each in arguments:
                bare(args=each)
            seconds.update(updater=updated - started, bare=time.perf_counter() - updated)
        rates = {name: len(records[WARM_UP:]) / spent for name, spent in seconds.items()}
        yield Figure(
            f"updater with {WATCHLISTS} watchlists / a bare counting script",
            rates["updater"] / rates["bare"],
            "x",
            at_least=0.25,
            detail=f"{rates['updater']:,.0f} against {rates['bare']:,.0f} articles/s",
        )
        Cycle(client.store, client.settings).run()
        sizes = store.graph.sizes()
        yield Figure(
            "Redis memory for each article, with communities and watchlists",
            (store.server.memory() - empty) / sizes.articles / 1000,
            "KB",
            at_most=8,
            detail=f"{sizes.articles:,} articles, {sizes.entities:,} entities, {sizes.edges:,} edges",
        )


def admitted(store, records):
    """The records as they arrive in the pipeline: fingerprinted, and pending in the intake."""
    by_id, ready = {record.id: record for record in records}, []
    articles = [complete(each, each.fetched) for each in corpora.articles(CORPUS) if each.id in by_id]
    for batch in in_steps(articles):
        for given, (_, kept) in zip(batch, store.intake.admit(batch), strict=True):
            if kept.id == given.id:
                ready.append(replace(by_id[kept.id], digest=kept.digest, sketch=kept.sketch))
    return ready


def add_watchlists(client):
    """Each starts from one of the people most in the news, so that many articles touch it."""
    for number, person in enumerate(client.entities(type="person", limit=WATCHLISTS)):
        near = [each.id for each in client.neighbors(person.id) if each.type != "place"]
        client.watch.add(f"list-{number}", [person.id, *near[: SEEDS - 1]])


def at_ten_times_the_graph(records):
    """The larger graph has nine more copies of the news, with new names for all but the hubs."""
    base, probes = records[:5000], records[5000:7000]
    hubs = {entity for entity, _ in Counter(name for each in base for name in each.names).most_common(HUBS)}
    with empty_client() as usual, empty_client() as large:
        for client in (usual, large):
            client.store.articles.apply(base)
            add_watchlists(client)
        for copy in range(9):
            large.store.articles.apply([renamed(record, f"-{copy}", hubs) for record in base])
        large.store.server.compact()
        growth = large.store.graph.sizes().edges / usual.store.graph.sizes().edges
        seconds = Counter()
        for batch in in_steps(probes):
            for client in (usual, large):
                started = time.perf_counter()
                client.store.articles.apply(batch)
                seconds[client] += time.perf_counter() - started
    return Figure(
        "one update at ten times the articles / at the usual size",
        seconds[large] / seconds[usual],
        "x",
        at_most=1.3,
        detail=f"{growth:.1f} times the edges",
    )


def renamed(record, suffix, kept):
    def new(entity):
        return entity if entity in kept else entity + suffix

    sentences = [
        replace(each, mentions=[replace(mention, entity=new(mention.entity)) for mention in each.mentions])
        for each in record.sentences
    ]
    names = {new(entity): names for entity, names in record.names.items()}
    return replace(record, id=record.id + suffix, names=names, sentences=sentences)
