"""Growing a seed set once."""

from newsweave.client.session import Session


class Expansion(Session):
    pass
