"""The public Python API. The command line, the HTTP API and the web page are faces on this one client."""

from newsweave.client.articles import ArticleQueries
from newsweave.client.brief import Briefing
from newsweave.client.communities import CommunityQueries
from newsweave.client.curate import Curation
from newsweave.client.dead_letters import Quarantine
from newsweave.client.events import EventQueries
from newsweave.client.expansion import Expansion
from newsweave.client.feeds import Subscriptions
from newsweave.client.graph import GraphQueries
from newsweave.client.maps import Maps
from newsweave.client.namesakes import NamesakeQueries
from newsweave.client.network import NetworkQueries
from newsweave.client.operations import Operations
from newsweave.client.relations import RelationSearch
from newsweave.client.submission import Submission
from newsweave.client.timelines import Timelines
from newsweave.client.watch import Watch


class Client(
    ArticleQueries,
    Briefing,
    CommunityQueries,
    EventQueries,
    Expansion,
    GraphQueries,
    Maps,
    NamesakeQueries,
    NetworkQueries,
    Operations,
    RelationSearch,
    Submission,
    Timelines,
):
    """Reads and steers one data set. Close it when done, or use it in a `with` block.

    Wherever a method takes a name, it may be an id, a name or an alias, in any letter case. Results are
    `msgspec.Struct`s whose fields are those that `--json` prints.
    """

    @property
    def watch(self) -> Watch:
        return Watch(self)

    @property
    def feeds(self) -> Subscriptions:
        return Subscriptions(self)

    @property
    def curate(self) -> Curation:
        return Curation(self)

    @property
    def dead_letters(self) -> Quarantine:
        return Quarantine(self)
