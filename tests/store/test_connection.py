import pytest

from newsweave.errors import Unavailable


def test_a_connection_that_breaks_while_keys_are_watched_is_an_outage(store):
    with store.connection.redis.pipeline() as pipeline:
        pipeline.watch("nw:meta")
        store.connection.redis.client_kill_filter(_type="normal")
        with pytest.raises(Unavailable, match="connection was lost"):
            pipeline.hget("nw:meta", "format")
