"""Communities, facets and events."""

from newsweave.client.session import Session


class CommunityQueries(Session):
    pass
