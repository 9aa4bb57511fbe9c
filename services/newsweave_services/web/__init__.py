"""The web page: views that the server renders from the client's results, and forms that act through it."""

from newsweave_services.web import communities, corrections, entities, operations, watchlists

ROUTERS = [module.router for module in (communities, entities, watchlists, corrections, operations)]
