"""Entities, edges and their evidence."""

from newsweave.client.session import Session


class GraphQueries(Session):
    pass
