"""Routes that return the client's results as they are, in pages, and describe them to OpenAPI."""

from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, TypedDict, TypeVar, get_type_hints

import msgspec
from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import BaseModel

from newsweave.client import Client

PREFIX = "/api/v1"

Item = TypeVar("Item")


class Problem(msgspec.Struct, omit_defaults=True):
    """Why a request failed. An unknown name comes with suggestions."""

    detail: str
    suggestions: list[str] = []


# With a constraint on text, pydantic refuses half a surrogate pair, which JSON can spell and UTF-8 cannot.
class RequestBody(BaseModel, extra="forbid", str_max_length=10_000):
    pass


class Routes(APIRouter):
    """FastAPI encodes and describes only pydantic's models; these routes leave both to msgspec."""

    def __init__(self, tag: str) -> None:
        super().__init__(prefix=PREFIX, tags=[tag])
        self.schemas: dict[str, Any] = {}

    def add_api_route(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        status, result = options.get("status_code") or 200, get_type_hints(endpoint)["return"]
        responses = {
            "4XX": self._described(Problem, "Refused"),
            "503": self._described(Problem, "Unavailable"),
        }
        if result is not Response:
            responses[str(status)] = self._described(result, "Success")
            endpoint = _encoding(endpoint, status)
        responses |= options.get("responses") or {}
        options |= {"response_model": None, "responses": responses, "operation_id": endpoint.__name__}
        super().add_api_route(path, endpoint, **options)

    def _described(self, kind: Any, description: str) -> dict[str, Any]:
        (schema,), parts = msgspec.json.schema_components([kind], ref_template="#/components/schemas/{name}")
        self.schemas |= parts
        return {"description": description, "content": {"application/json": {"schema": schema}}}


class _Page(list[Item]):
    following = ""
    note = ""


def _encoding(endpoint: Callable[..., Any], status: int) -> Callable[..., Response]:
    @wraps(endpoint)
    def encoded(**arguments: Any) -> Response:
        result = endpoint(**arguments)
        response = Response(msgspec.json.encode(result), status, media_type="application/json")
        if isinstance(result, _Page) and result.following:
            response.headers["Link"] = f'<{result.following}>; rel="next"'
        if isinstance(result, _Page) and result.note:
            response.headers["Newsweave-Note"] = result.note
        return response

    return encoded


class _Paging:
    def __init__(self, request: Request, limit: int, offset: int) -> None:
        self._request, self._limit, self._offset = request, limit, offset

    def __call__(self, query: Callable[..., list[Item]], /, *arguments: Any, **options: Any) -> list[Item]:
        """One page of a query that takes a `limit`."""
        page = self.of(query(*arguments, limit=self._offset + self._limit + 1, **options))
        if not page:
            page.note = self._request.app.state.client.empty_period(
                options.get("since"), options.get("until")
            )
        return page

    def of(self, items: list[Item]) -> _Page[Item]:
        end = self._offset + self._limit
        page = _Page(items[self._offset : end])
        if len(items) > end:
            url = self._request.url.include_query_params(offset=end)
            page.following = f"{url.path}?{url.query}"
        return page


Limit = Annotated[int, Query(ge=1, le=1000, description="The most results to return.")]


class Bounds(TypedDict):
    since: str | None
    until: str | None


# These are coroutines, or FastAPI would hand each to a thread.
async def _paging(
    request: Request,
    limit: Limit = 100,
    offset: Annotated[int, Query(ge=0, le=10**8, description="How many results to skip.")] = 0,
) -> _Paging:
    return _Paging(request, limit, offset)


async def _bounds(
    since: Annotated[
        str | None, Query(description="The first day, as 2024-05-31, or an age: 24h, 7d.")
    ] = None,
    until: Annotated[str | None, Query(description="The last day, which is included.")] = None,
) -> Bounds:
    return {"since": since, "until": until}


async def _client(request: Request) -> Client:
    client: Client = request.app.state.client
    return client


During = Annotated[Bounds, Depends(_bounds)]
Paged = Annotated[_Paging, Depends(_paging)]
Served = Annotated[Client, Depends(_client)]
About = Annotated[str | None, Query(description="Only what is on this subject.")]
Name = Annotated[str, Query(description="An id, a name or an alias, in any letter case.")]
Names = Annotated[
    list[str], Query(max_length=1000, description="An id, a name or an alias; may be repeated.")
]
