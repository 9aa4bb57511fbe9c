"""Posting articles."""

from typing import Annotated, Any

from fastapi import Body, HTTPException
from pydantic import BaseModel, BeforeValidator, Field

from newsweave.client.submission import Receipt
from newsweave.errors import BadInput
from newsweave.files.cells import without_html
from newsweave.records import Article
from newsweave.text.dates import parse_date
from newsweave_services.api.routing import Routes, Served

routes = Routes("Articles")

MOST_AT_ONCE = 1000


def _whole(number: Any) -> Any:
    """The id 101.0 is the id 101."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


class PostedArticle(BaseModel, coerce_numbers_to_str=True):
    """As a line of a file for `ingest`: a given id is kept, and other fields are ignored."""

    text: str
    title: str | None = None
    id: Annotated[str | None, BeforeValidator(_whole)] = None
    url: str | None = None
    source: str | None = None
    published: str | None = Field(None, description="ISO 8601, another usual spelling, or Unix seconds.")


def _listed(body: Any) -> Any:
    return [body] if isinstance(body, dict) else body


@routes.post("/articles", status_code=202)
def submit(
    client: Served,
    articles: Annotated[
        list[PostedArticle], Field(max_length=MOST_AT_ONCE), BeforeValidator(_listed), Body()
    ],
) -> list[Receipt]:
    """Send an article, or an array of them, to the extractors. Each gets a receipt; repeating is safe."""
    parsed = [_article(posted, number) for number, posted in enumerate(articles, 1)]
    if client.status().pending >= client.settings.max_backlog:
        reason = "The extractors are behind (NEWSWEAVE_MAX_BACKLOG), so nothing was taken; try again shortly."
        raise HTTPException(429, reason, {"Retry-After": "10"})
    return client.submit(parsed)


def _article(posted: PostedArticle, number: int) -> Article:
    date = (posted.published or "").strip()
    published = parse_date(date) if date else None
    if date and published is None:
        raise BadInput(f'Article {number} has "{date[:80]}" for a date; write it as 2024-05-31T14:00:00Z.')
    article = Article(published=published, **posted.model_dump(exclude={"published"}, exclude_none=True))
    article.title, article.text = without_html(article.title), without_html(article.text)
    return article
