import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.text.urls import canonical_url, page_key


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        (" HTTPS://News.Example.ORG:443/A/./b/../c#top ", "https://news.example.org/A/c"),
        ("http://example.org/a?utm_source=x&id=7&fbclid=y&at_medium=RSS", "http://example.org/a?id=7"),
        ("http://example.org/a?copy=2&a=1", "http://example.org/a?a=1&copy=2"),
        ("http://example.org/a?ref=rss", "http://example.org/a"),
        ("http://example.org/a?ref=1234", "http://example.org/a?ref=1234"),
        ("http://example.org/%7eada/caf%c3%a9%2f", "http://example.org/~ada/caf%C3%A9%2F"),
        ("http://bücher.example/café", "http://xn--bcher-kva.example/caf%C3%A9"),
        ("http://ada:secret@[::1]:8080", "http://[::1]:8080/"),
        ("http://example.org/#/story/7", "http://example.org/#/story/7"),
        ("urn:story:7", "urn:story:7"),
        ("http://[broken", "http://[broken"),
    ],
)
def test_canonical_url(url, expected):
    assert canonical_url(url) == expected
    assert canonical_url(expected) == expected


def test_one_page_has_one_key_and_a_home_page_none():
    assert page_key("http://www.example.org/story/") == page_key("https://example.org/story") != ""
    assert page_key("https://example.org/?p=7") != page_key("https://example.org/?p=8")
    assert page_key("https://example.org/") == page_key("n/a") == ""


@given(st.text(max_size=30))
def test_no_address_is_an_error(rest):
    assert canonical_url(f"http://{rest}").startswith("http://")
