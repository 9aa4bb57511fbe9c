"""The link to Redis: clear errors, no hidden retries, the format check and the function library."""

import hashlib
import re
import shlex
import weakref
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from newsweave.display import redacted
from newsweave.errors import BadInput, NewerFormat, Unavailable
from newsweave.records import FORMAT
from newsweave.settings import Settings
from newsweave.store.embedded import EmbeddedServer
from newsweave.store.failures import translated

META = "nw:meta"

_LIBRARY_FILES = ("calls.lua", "frontiers.lua", "counts.lua", "changes.lua", "articles.lua", "neighbors.lua")
_TIMEOUT_SECONDS = 30
_UNKNOWN_OPTION = re.compile(r"unexpected keyword argument '(\w+)'")


class Connection:
    """`redis` answers with text and `binary` with bytes, both in RESP2 shapes. Safe to share among threads.

    A command is sent once. When its reply is lost the caller gets `Unavailable` and cannot know whether it
    ran, which is why every write in this package may be repeated.
    """

    def __init__(self, settings: Settings) -> None:
        self.server = None if settings.redis_url else EmbeddedServer(settings.data_dir)
        if self.server:
            self._release = weakref.finalize(self, self.server.release)
            self.server.ensure_running()
            self.address = str(self.server.socket)
            self._where = f"The embedded store at {self.address} (NEWSWEAVE_DATA_DIR)"
        else:
            self.address = redacted(settings.redis_url)
            self._where = f"Redis at {self.address} (NEWSWEAVE_REDIS_URL)"
        # Typed loosely because redis-py declares every reply as "a value or an awaitable".
        self.redis: Any = self._open(settings.redis_url, text=True)
        self.binary: Any = self._open(settings.redis_url, text=False)
        try:
            self.prepare()
        except BaseException:
            self.close()
            raise

    def prepare(self) -> None:
        """Refuse a newer store; stamp a new one; load the functions unless they are there."""
        # Two keys of different slots, so that a cluster shows itself before anything is written.
        self.redis.exists(META, f"{META}:other")
        stored = self.redis.hget(META, "format")
        if stored is not None and int(stored) > FORMAT:
            raise NewerFormat(
                f"{self._where} holds format {stored} and this newsweave reads up to {FORMAT}; upgrade it."
            )
        if stored is None:
            self.redis.hsetnx(META, "format", FORMAT)
        version, code = _library()
        try:
            if self.redis.fcall_ro("nw_library", 0) == version:
                return
        except redis.ResponseError as error:
            if "unknown command" in str(error):
                raise BadInput(f"{self._where} is too old: newsweave needs Redis 7 or Valkey.") from error
        self.redis.function_load(code, replace=True)

    def call(self, function: str, *arguments: str | bytes | float) -> Any:
        """Run one of the library's functions, loading it again if the server came back empty."""
        try:
            return self.redis.fcall(function, 0, *arguments)
        except redis.ResponseError as error:
            if "Function not found" not in str(error):
                raise
        self.prepare()
        return self.redis.fcall(function, 0, *arguments)

    def rehearse(self, commands: Sequence[str]) -> None:
        """Have the server check the right to each command, which it does as one is queued, and run none."""
        pool = self.redis.connection_pool
        link = pool.connection_class(**pool.connection_kwargs)
        try:
            for command in ("MULTI", *commands):
                link.send_command(*command.split())
                link.read_response()
        except redis.RedisError as error:
            failure = translated(error, self._where)
            if failure is error:  # Some hosts rename or remove commands instead of denying them.
                failure = BadInput(f"{self._where} does not offer {command.split()[0]}: {error}")
            raise failure from None
        finally:
            link.disconnect()

    def cli_command(self) -> str:
        """The `redis-cli` command that reaches this server, less any password."""
        if self.server:
            return f"redis-cli -s {shlex.quote(self.address)}"
        address = self.address.removesuffix("?...")
        if address.startswith("unix://"):
            return f"redis-cli -s {shlex.quote(address.removeprefix('unix://'))}"
        return f"redis-cli -u {shlex.quote(address)}"

    def close(self) -> None:
        self.redis.connection_pool.disconnect()
        self.binary.connection_pool.disconnect()
        if self.server:
            self._release()

    def _open(self, url: str, *, text: bool) -> redis.Redis:
        options: dict[str, Any] = {
            "decode_responses": text,
            "protocol": 2,
            "retry": Retry(NoBackoff(), 0),
            "socket_timeout": _TIMEOUT_SECONDS,
            "socket_connect_timeout": 5,
        }
        if self.server:
            options |= {"connection_class": redis.UnixDomainSocketConnection, "path": self.address}
            pool = redis.BlockingConnectionPool(**options)
        else:
            pool = _pool_at(url, options)
        client = _Redis(connection_pool=pool)
        client.where = self._where
        return client


def _pool_at(url: str, options: dict[str, Any]) -> redis.BlockingConnectionPool:
    try:
        pool = redis.BlockingConnectionPool.from_url(url, **options)
        # The options in the address are looked at only when a connection is made.
        pool.connection_class(**pool.connection_kwargs)
    except (ValueError, TypeError, redis.RedisError) as error:
        if unknown := _UNKNOWN_OPTION.search(str(error)):
            tls = "; for TLS, begin it with rediss:// and leave out ssl=" * unknown[1].startswith("ssl")
            raise BadInput(f'NEWSWEAVE_REDIS_URL cannot take the option "{unknown[1]}"{tls}.') from None
        raise BadInput(
            "NEWSWEAVE_REDIS_URL must look like redis://host:6379/0, rediss://... or unix:///path, "
            "with valid values for any options."
        ) from None
    return pool


class _Pipeline(redis.client.Pipeline):
    where: str

    def execute(self, raise_on_error: bool = True) -> list[Any]:
        try:
            return super().execute(raise_on_error)
        except redis.RedisError as error:
            raise translated(error, self.where) from None

    def immediate_execute_command(self, *args: Any, **options: Any) -> Any:
        try:
            return super().immediate_execute_command(*args, **options)  # type: ignore[no-untyped-call]
        except redis.WatchError:
            # Before EXEC no conflict can show: this is redis-py's word for a connection that broke.
            raise Unavailable(f"{self.where} cannot be reached: the connection was lost.") from None
        except redis.RedisError as error:
            raise translated(error, self.where) from None


class _Redis(redis.Redis):
    where: str

    def execute_command(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute_command(*args, **options)  # type: ignore[no-untyped-call]
        except redis.RedisError as error:
            raise translated(error, self.where) from None

    def pipeline(self, transaction: bool = True, shard_hint: Any = None) -> _Pipeline:
        pipeline = _Pipeline(self.connection_pool, self.response_callbacks, transaction, shard_hint)
        pipeline.where = self.where
        return pipeline


def lua(name: str) -> str:
    """The source of a script in `store/lua`."""
    return files("newsweave.store").joinpath("lua", name).read_text(encoding="utf-8")


@cache
def _library() -> tuple[str, str]:
    body = "\n".join(lua(name) for name in _LIBRARY_FILES)
    version = hashlib.sha256(body.encode()).hexdigest()[:16]
    stamp = (
        "redis.register_function{function_name='nw_library', flags={'no-writes'}, "
        f"callback=function() return '{version}' end}}"
    )
    return version, f"#!lua name=newsweave\n{body}\n{stamp}\n"
