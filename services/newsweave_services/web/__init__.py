"""The web page: views that the server renders from the client's results, and forms that act through it."""

from newsweave_services.web import (
    articles,
    communities,
    corrections,
    entities,
    expansion,
    home,
    operations,
    watchlists,
)

ROUTERS = [
    module.router
    for module in (home, communities, articles, entities, watchlists, expansion, corrections, operations)
]
