from newsweave.store.swap import Swap, atomically


def test_work_is_redone_if_what_it_read_has_changed(store):
    redis, seen = store.connection.redis, []

    def work(swap):
        seen.append(swap.get("hash", "count"))
        if len(seen) == 1:
            redis.hset("hash", "count", "1")
        swap.set("hash", "count", seen[-1] + b"0")
        swap.also("RPUSH", "list", "once")

    atomically(store.connection, work)
    assert seen == [b"", b"1"]
    assert (redis.hget("hash", "count"), redis.lrange("list", 0, -1)) == ("10", ["once"])


def test_other_fields_may_change_and_any_number_may_be_written(store):
    swap, fields = Swap(store.connection), [str(number) for number in range(9000)]
    swap.load("hash", fields)
    for field in fields:
        swap.set("hash", field, b"\xff\0")
    swap.set("hash", "0", b"")
    store.connection.redis.hset("hash", "other", "1")
    assert swap.commit()
    assert store.connection.redis.hlen("hash") == 9000
