"""Dead letters."""

from newsweave.client.session import Session


class Quarantine:
    def __init__(self, session: Session) -> None:
        self._session = session
