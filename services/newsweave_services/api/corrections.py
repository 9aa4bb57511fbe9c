"""What `newsweave curate` does."""

import json

from fastapi import Response
from pydantic import BaseModel, Field

from newsweave.client.suggestions import Suggestion
from newsweave.corrections import Correction, Forget, Ignore, Keep, Merge, Retype, Separate, Split
from newsweave_services.api.routing import Paged, RequestBody, Routes, Served

routes = Routes("Corrections")


class Named(RequestBody):
    name: str


class Retyping(Named):
    type: str


class Merging(RequestBody):
    keep: str
    others: list[str] = Field(min_length=1)


class Forgetting(RequestBody):
    article: str = Field(description="Its id or its address.")


class Separating(Named):
    alias: str


class Answering(RequestBody):
    suggestion: str = Field(description="Its id.")


class Exported(BaseModel):
    """What `curate export` writes."""

    format: int
    rules: list[dict[str, object]]


@routes.get("/corrections")
def corrections(client: Served, page: Paged) -> list[Correction]:
    """The corrections in force, oldest first."""
    return page.of(client.curate.list())


@routes.post("/corrections/merge")
def merge(client: Served, body: Merging) -> Merge:
    """Count the others as `keep`."""
    return client.curate.merge(body.keep, *body.others)


@routes.post("/corrections/ignore")
def ignore(client: Served, body: Named) -> Ignore:
    """Stop counting an entity."""
    return client.curate.ignore(body.name)


@routes.post("/corrections/retype")
def retype(client: Served, body: Retyping) -> Retype:
    """Give an entity another type, and with it another id."""
    return client.curate.retype(body.name, body.type)


@routes.post("/corrections/split")
def split(client: Served, body: Named) -> Split:
    """Make an entity of each of its namesake groups."""
    return client.curate.split(body.name)


@routes.post("/corrections/forget")
def forget(client: Served, body: Forgetting) -> Forget:
    """Stop counting an article."""
    return client.curate.forget(body.article)


@routes.post("/corrections/separate")
def separate(client: Served, body: Separating) -> Separate:
    """Undo one alias that was learned from the news."""
    return client.curate.separate(body.name, body.alias)


@routes.post("/corrections/keep")
def keep(client: Served, body: Named) -> Keep:
    """Count a name that was left out as no entity."""
    return client.curate.keep(body.name)


@routes.get("/corrections/suggestions")
def suggestions(client: Served, page: Paged) -> list[Suggestion]:
    """Likely merges, splits and junk, those that would change the most first."""
    return page(client.curate.suggest)


@routes.post("/corrections/accept")
def accept(client: Served, body: Answering) -> Correction:
    """Make a suggested correction."""
    return client.curate.accept(body.suggestion)


@routes.post("/corrections/refuse")
def refuse(client: Served, body: Answering) -> Correction:
    """Refuse a suggested correction, for good."""
    return client.curate.refuse(body.suggestion)


@routes.delete("/corrections/{id}")
def undo(client: Served, id: int) -> Correction:
    """Take back one correction."""
    return client.curate.undo(id)


@routes.get("/corrections/file")
def export_corrections(client: Served) -> Response:
    """The corrections as a file, for another data set."""
    headers = {"Content-Disposition": 'attachment; filename="corrections.json"'}
    return Response(client.curate.export(), media_type="application/json", headers=headers)


@routes.post("/corrections/file")
def import_corrections(client: Served, body: Exported) -> list[Correction]:
    """Add exported corrections, all or none. Returns those that are new."""
    return client.curate.import_(json.dumps(body.model_dump()))
