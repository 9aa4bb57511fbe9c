"""The people behind one name."""

from newsweave.client.session import Session


class NamesakeQueries(Session):
    pass
