"""Templates, and the request that a view answers."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Generic, NamedTuple, TypeVar
from urllib.parse import urlencode

import jinja2
from fastapi import Depends, Form, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from newsweave import __version__
from newsweave.client import Client
from newsweave.client.brief.forms import change, shortened
from newsweave.display import is_web_address, printable
from newsweave_services.web import formatting
from newsweave_services.web.period import PRESETS, ChosenPeriod

Item = TypeVar("Item")
Field = Annotated[str, Form()]


def _inert(value: Any) -> Any:
    # Escaping leaves control characters and direction overrides as they are.
    return printable(value) if type(value) is str else value


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    finalize=_inert,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.globals |= {"version": __version__, "presets": PRESETS}
_TEMPLATES.tests |= {"past": formatting.is_past, "web_address": is_web_address}
_TEMPLATES.filters |= {
    "change": change,
    "counted": formatting.counted,
    "daily": formatting.daily,
    "day": formatting.day,
    "days_of": formatting.days_of,
    "names_in": formatting.names_in,
    "number": "{:,.0f}".format,
    "percent": formatting.percent,
    "pieces": formatting.pieces,
    "query": partial(urlencode, doseq=True),
    "relative": formatting.relative,
    "segment": formatting.segment,
    "shortened": shortened,
}


def render(request: Request, template: str, /, period: ChosenPeriod | None = None, **values: Any) -> Response:
    period = period or ChosenPeriod(query=request.query_params.multi_items())
    values |= {"request": request, "period": period, "link": period.link}
    return HTMLResponse(_TEMPLATES.get_template(template).render(values))


def see(path: str) -> Response:
    return RedirectResponse(path, 303)


class Page(NamedTuple, Generic[Item]):
    """A part of a long list, with the addresses of the parts around it, where there are any."""

    rows: list[Item]
    previous: str
    following: str


class _Visit:
    def __init__(
        self,
        request: Request,
        page: Annotated[int, Query(ge=1, le=10**6)] = 1,
        since: str = "",
        until: str = "",
    ) -> None:
        self.request = request
        self.client: Client = request.app.state.client
        self._page = page
        meaning = self.client.period(since, until)
        self.period = ChosenPeriod(since, until, meaning, request.query_params.multi_items())
        # For a query: `client.communities(**visit.during)`.
        self.during: dict[str, Any] = self.period.bounds()

    def show(self, template: str, /, **values: Any) -> Response:
        """A view of the present, which only passes the period on."""
        return render(self.request, template, self.period, roles_of=self.client.roles, **values)

    def show_period(self, template: str, /, **values: Any) -> Response:
        """A view of the chosen period, with the control that changes it."""
        return self.show(
            template, follows_period=True, no_news=self.client.empty_period(**self.during), **values
        )

    def page(
        self, size: int, query: Callable[..., list[Item]], /, *arguments: Any, **options: Any
    ) -> Page[Item]:
        """The page that was asked for, of a query that takes a `limit`."""
        end = self._page * size
        found = query(*arguments, limit=end + 1, **options)
        return Page(
            found[end - size : end],
            self._address(self._page - 1) if self._page > 1 else "",
            self._address(self._page + 1) if len(found) > end else "",
        )

    def _address(self, page: int) -> str:
        return f"?{self.request.url.include_query_params(page=page).query}"


Visit = Annotated[_Visit, Depends()]
