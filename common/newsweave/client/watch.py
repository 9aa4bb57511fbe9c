"""Watchlists."""

from newsweave.client.session import Session


class Watch:
    def __init__(self, session: Session) -> None:
        self._session = session
