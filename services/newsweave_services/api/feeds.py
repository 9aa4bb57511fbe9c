"""What `newsweave feeds` does. Every source passes `web_address`, so that none can name a local file."""

from typing import Annotated

from fastapi import Body, Response
from pydantic import Field

from newsweave.client.feeds import CheckedFeed, FeedStatus, Subscribed
from newsweave.errors import BadInput
from newsweave.feeds.addresses import web_address
from newsweave.feeds.reading import parse_feed
from newsweave_services.api.routing import Paged, RequestBody, Routes, Served

routes = Routes("Feeds")

_OPML = "text/x-opml"


class Addresses(RequestBody):
    urls: list[str] = Field(min_length=1, description="Of feeds, sitemaps or home pages.")


class Address(RequestBody):
    url: str


@routes.get("/feeds")
def feeds(client: Served, page: Paged) -> list[FeedStatus]:
    """The subscriptions and their health."""
    return page.of(client.feeds.list())


@routes.post("/feeds")
def add_feeds(client: Served, addresses: Addresses) -> Subscribed:
    """Subscribe. One wrong address adds nothing."""
    return client.feeds.add([web_address(url) for url in addresses.urls])


@routes.delete("/feeds/{id:path}")
def remove_feed(client: Served, id: str) -> FeedStatus:
    """Unsubscribe. The feed's articles stay."""
    return client.feeds.remove(id)[0]


@routes.post("/feeds/check")
def check_feed(client: Served, address: Address) -> CheckedFeed:
    """What the crawler would find at an address. Nothing is stored."""
    return client.feeds.check(web_address(address.url))


@routes.get("/feeds/opml", response_class=Response, responses={"200": {"content": {_OPML: {}}}})
def export_feeds(client: Served) -> Response:
    """The subscriptions as OPML, with their addresses whole."""
    headers = {"Content-Disposition": 'attachment; filename="feeds.opml"'}
    return Response(client.feeds.export(), media_type=_OPML, headers=headers)


@routes.post("/feeds/opml")
def import_feeds(client: Served, opml: Annotated[bytes, Body(media_type=_OPML)]) -> Subscribed:
    """Subscribe to the feeds of an OPML file."""
    listed = parse_feed(opml)
    if listed.kind != "opml":
        raise BadInput("This is a feed, not a list of feeds; subscribe to its address.")
    addresses, skipped = [], []
    for entry in listed.entries:
        try:
            addresses.append(web_address(entry.url))
        except BadInput as error:
            skipped.append(str(error))
    if listed.cut_off:
        skipped.append("The file is cut off, and may have listed more feeds.")
    subscribed = client.feeds.add(addresses)
    return Subscribed(added=subscribed.added, existing=subscribed.existing, skipped=skipped)
