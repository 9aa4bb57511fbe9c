"""A live map of who belongs with whom in the news. Start with `Client`."""

from typing import TYPE_CHECKING, Any

from newsweave.errors import NewsweaveError
from newsweave.settings import Settings
from newsweave.version import __version__

if TYPE_CHECKING:
    from newsweave.client import Client

__all__ = ["Client", "NewsweaveError", "Settings", "__version__"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the pure subpackages can be imported without Redis.
    if name == "Client":
        import importlib

        return importlib.import_module("newsweave.client").Client
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
