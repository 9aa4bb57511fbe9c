"""Trying out seeds. The seeds and the exclusions are in the address, and nothing is stored."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from newsweave.errors import UnknownName
from newsweave_services.web.rendering import Visit

router = APIRouter()

Names = Annotated[tuple[str, ...], Query()]


@router.get("/expand")
def expand(visit: Visit, name: Names = (), without: Names = ()) -> Response:
    problems = []

    def ids(names: tuple[str, ...]) -> list[str]:
        found = []
        for each in filter(str.strip, names):
            try:
                found.append(visit.client.entity(each).id)
            except UnknownName as error:
                problems.append(str(error))
        return list(dict.fromkeys(found))

    seeds = ids(name)
    # To add as a seed one who was excluded takes the exclusion back.
    excluded = [each for each in ids(without) if each not in seeds]
    found = visit.client.expand(seeds, without=excluded, **visit.during) if seeds else None
    return visit.show_period(
        "expand.html",
        found=found,
        seeds=seeds,
        without=excluded,
        problems=problems,
        page=visit.page(25, lambda limit: found.members if found else []),
    )
