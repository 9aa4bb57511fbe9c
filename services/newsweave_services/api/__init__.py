"""The HTTP stage: the API, the web page, health and metrics at one address."""

from newsweave_services.api.server import run

__all__ = ["run"]
