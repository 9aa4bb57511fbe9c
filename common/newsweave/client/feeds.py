"""Subscriptions."""

from newsweave.client.session import Session


class Subscriptions:
    def __init__(self, session: Session) -> None:
        self._session = session
