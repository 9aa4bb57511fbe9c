"""Sample news for `newsweave demo`, served as a feed on loopback.

It is fiction, written for this project: every person, organisation, place and event is invented.
"""

from newsweave_services.demo.fiction import WATCHLIST, articles
from newsweave_services.demo.newspaper import feeds_beside, serve

__all__ = ["WATCHLIST", "articles", "feeds_beside", "serve"]
