"""What every part of the client shares: the settings, the store, the bus and the way from a name to an id."""

from functools import cached_property
from types import TracebackType
from typing import Self

from newsweave.bus import Bus, open_bus
from newsweave.entities import Entity
from newsweave.settings import Settings
from newsweave.store import Store


class Session:
    """Connects on first use, so that work on a file of edges needs no store."""

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or Settings.load()

    @cached_property
    def store(self) -> Store:
        return Store(self.settings)

    @cached_property
    def bus(self) -> Bus:
        return open_bus(self.settings, self.store)

    def entity(self, name: str) -> Entity:
        """The entity with this id, name or alias. Raises `UnknownName`, which carries suggestions."""
        return self.store.names.entities([self.store.names.find(name)])[0]

    def close(self) -> None:
        for name in ("bus", "store"):
            if opened := self.__dict__.pop(name, None):
                opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()
