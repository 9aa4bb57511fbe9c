"""Looking after a data set."""

from newsweave.client.session import Session


class Operations(Session):
    pass
