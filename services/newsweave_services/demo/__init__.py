"""Sample news for `newsweave demo`, served as a feed on loopback.

It is fiction, written for this project: every person, organisation, place and event is invented.
"""

from newsweave_services.demo.fiction import articles
from newsweave_services.demo.newspaper import serve

__all__ = ["articles", "serve"]
