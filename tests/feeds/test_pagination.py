import lxml.html
import pytest

from newsweave.feeds.pagination import continued, next_page

FIRST = "https://herald.example/2024/2/cannery.html"


def following(markup, url=FIRST, number=2):
    return next_page(lxml.html.document_fromstring(f"<p>Text</p>{markup}"), url, FIRST, number)


@pytest.mark.parametrize(
    ("markup", "address"),
    [
        ('<link rel="next" href="cannery-2.html">', "cannery-2.html"),
        ('<a href="?page=3">3</a> <a href="?page=2">2</a>', "cannery.html?page=2"),
        ('<a href="cannery/2/">Next »</a>', "cannery/2/"),
        ('<a href="cannery_p2.html">Seite 2</a>', "cannery_p2.html"),
        ('<a href="?page=2">›</a>', "cannery.html?page=2"),
        ('<a href="the-trial.html">Next page</a>', "the-trial.html"),
        ('<link rel="next" href="cannery.html?page=1">', "cannery.html?page=1"),
        ('<a href="?page=1">Next ›</a>', "cannery.html?page=1"),
        ('<link rel="next" href="cannery-part-two.html">', "cannery-part-two.html"),
    ],
)
def test_a_link_to_the_next_page(markup, address):
    assert following(markup) == f"https://herald.example/2024/2/{address}"


@pytest.mark.parametrize(
    "markup",
    [
        '<link rel="next" href="ferry-contract-2.html">',
        '<a rel="next" href="ferry.html">Next story</a>',
        '<a href="ferry.html">Next</a>',
        '<a href="#note-2">2</a>',
        '<a href="https://gazette.example/2024/2/cannery-2.html">Next page</a>',
        '<a href="http://[">2</a>',
    ],
)
def test_a_link_to_something_else(markup):
    assert following(markup) == ""


def test_what_every_page_repeats_is_kept_once():
    first = "By Ada Vance\n\nThe cannery was the largest employer.\n\nPage 1 of 2 Next page"

    assert continued(first, "By Ada Vance\n\nIt closed.") == first.replace(
        "Page 1 of 2 Next page", "It closed."
    )
    assert continued(first, f"{first}\n\nA reader's comment.") == ""
