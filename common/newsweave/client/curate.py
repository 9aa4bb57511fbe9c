"""Corrections."""

from newsweave.client.session import Session


class Curation:
    def __init__(self, session: Session) -> None:
        self._session = session
