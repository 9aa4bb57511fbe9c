import json
from contextlib import contextmanager

import httpx

from newsweave.store.events import Event
from tests.support.served import served


def emit(store, *kinds):
    with store.connection.redis.pipeline() as pipeline:
        store.events.add(
            pipeline, [Event(kind=kind, time="2024-05-31T00:00:00Z", title="A\nB") for kind in kinds]
        )
        pipeline.execute()


@contextmanager
def listening(http, **request):
    """Yields the fields of each frame."""

    def frames(lines):
        frame = {}
        for line in lines:
            if line:
                frame.update([line.split(": ", 1)] if line != ":" else [])
            elif frame:
                yield frame
                frame = {}

    with http.stream("GET", "/api/v1/events/stream", **request) as response:
        assert response.headers["Content-Type"].startswith("text/event-stream")
        yield frames(response.iter_lines())


def kind(frame):
    return json.loads(frame["data"])["kind"]


def test_the_stream_starts_now_and_resumes_where_it_was_cut(http, store):
    emit(store, "born")
    with listening(http) as frames:
        opening = next(frames)
    emit(store, "grew", "shrank")
    with listening(http, headers={"Last-Event-ID": opening["id"]}) as frames:
        _, grew = next(frames), next(frames)
    # A browser that reconnects repeats its first address.
    with listening(http, params={"after": "0"}, headers={"Last-Event-ID": grew["id"]}) as frames:
        _, shrank = next(frames), next(frames)
        emit(store, "ended")
        assert [kind(grew), kind(shrank), kind(next(frames))] == ["grew", "shrank", "ended"]


def test_the_stream_is_filtered_and_refuses_what_makes_no_sense(http, store):
    emit(store, "born", "grew", "ended")
    with listening(http, params={"after": "0", "kind": ["born", "ended"]}) as frames:
        next(frames)
        assert [kind(next(frames)), kind(next(frames))] == ["born", "ended"]
    for query in ("after=yesterday", "kind=danced"):
        assert http.get(f"/api/v1/events/stream?{query}").status_code == 400


def test_stopping_ends_an_open_stream_cleanly(settings):
    with httpx.Client(trust_env=False, timeout=120) as listener:
        with served(settings) as http:
            request = listener.build_request("GET", f"{http.base_url}/api/v1/events/stream")
            response = listener.send(request, stream=True)
        assert response.read().startswith(b"retry:")
