"""Events written by hand."""

from newsweave.entities import Entity, entity_id
from newsweave.store.events import Event


def event(kind, subject, *names, members=()):
    """`subject` is the watchlist of a `joined` or `left` event, and otherwise the community."""
    moved = [Entity(entity_id("person", name), name, "person") for name in names]
    return Event(
        kind=kind,
        time="2024-05-01T09:00:00Z",
        members=[entity_id("person", name) for name in members],
        **{"watchlist" if kind in ("joined", "left") else "community": subject},
        **{"left" if kind in ("left", "shrank") else "joined": moved},
    )


def publish(store, *events):
    pipeline = store.connection.redis.pipeline()
    store.events.add(pipeline, events)
    pipeline.execute()
