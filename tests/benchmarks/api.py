"""Latency of the HTTP API on all of Reuters: one client, one request at a time, over loopback."""

import http.client
import random
import statistics
import time
from urllib.parse import urlencode

from msgspec.structs import replace

from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support import corpora
from tests.support.figures import Figure
from tests.support.loaded import client_with
from tests.support.ports import listening
from tests.support.processes import Running
from tests.support.waiting import eventually

REQUESTS = 500
ROUTES = {"related": "name", "neighbors": "name", "communities": "entity"}


def measure():
    with client_with(corpora.records("reuters21578")) as client:
        Cycle(client.store, client.settings).run()
        client.store.server.compact()
        entities = client.entities()
        # As often as they are in the news, so that the hubs, which are the slow ones, are in the tail.
        names = random.Random(0).choices(entities, [entity.articles for entity in entities], k=REQUESTS)
        with Running(replace(client.settings, port=0, requests_per_minute=0), "run", "api") as api:
            port = int(api.says(r"http://127\.0\.0\.1:(\d+)")[1])
            eventually(lambda: listening(port))
            connection = http.client.HTTPConnection("127.0.0.1", port)
            floor = statistics.median(milliseconds(connection, "/healthz") for _ in range(100))
            for route, parameter in ROUTES.items():
                paths = [f"/api/v1/{route}?{urlencode({parameter: name.id})}" for name in names]
                milliseconds(connection, paths[0])  # The first call imports what the route needs.
                times = [milliseconds(connection, path) for path in paths]
                detail = f"median {statistics.median(times):.1f} ms, /healthz {floor:.1f} ms"
                p99 = statistics.quantiles(times, n=100)[-1]
                yield Figure(f"/api/v1/{route}?{parameter}=, p99", p99, "ms", at_most=50, detail=detail)
            connection.close()


def milliseconds(connection, path):
    started = time.perf_counter()
    connection.request("GET", path)
    response = connection.getresponse()
    body = response.read()
    assert response.status == 200, body
    return 1000 * (time.perf_counter() - started)
