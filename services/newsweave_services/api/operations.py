"""The state of the pipeline, and its dead letters."""

from newsweave.client.dead_letters import DeadLetter
from newsweave.client.operations import Status
from newsweave_services.api.routing import Paged, Routes, Served

routes = Routes("Operations")


@routes.get("/status")
def status(client: Served) -> Status:
    """Sizes, lag and health."""
    return client.status()


@routes.get("/dead-letters")
def dead_letters(client: Served, page: Paged) -> list[DeadLetter]:
    """The messages that a stage could not handle, oldest first."""
    return page(client.dead_letters.list)


@routes.post("/dead-letters/{id}/retry")
def retry_dead_letter(client: Served, id: str) -> dict[str, int]:
    """Put a message back on the topic that it came from."""
    return {"retried": client.dead_letters.retry([id])}


@routes.delete("/dead-letters/{id}")
def purge_dead_letter(client: Served, id: str) -> dict[str, int]:
    """Delete a message for good."""
    return {"purged": client.dead_letters.purge([id])}
