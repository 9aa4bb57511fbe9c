"""What follows a command that has changed the graph."""

from newsweave.client import Client
from newsweave_services.cli.output import remark
from newsweave_services.runtime.lifecycle import Stage


def mine_again(client: Client) -> None:
    """With no scheduler running, the published communities would go on showing what was just removed."""
    store = client.store
    if store.communities.count() and not store.heartbeats.running(Stage.SCHEDULER):
        from newsweave_services.stages.scheduler.cycle import Cycle

        remark("The graph is changed. No scheduler is running, so the communities are being mined again.")
        cycle = Cycle(store, client.settings)
        cycle.run()
        cycle.save()
