from datetime import UTC, date, datetime

import pytest

from newsweave.communities import Community
from newsweave.display import is_web_address
from newsweave.entities import Entity
from newsweave.evidence import Highlight
from newsweave_services.web.formatting import daily, days_of, names_in, pieces, relative


@pytest.mark.parametrize(
    ("url", "clickable"),
    [
        ("https://news.example/a?b=1", True),
        ("HTTP://news.example", True),
        ("javascript:alert(1)//http://news.example", False),
        (" javascript:alert(1)", False),
        ("data:text/html,hello", False),
        ("//news.example", False),
        ("", False),
    ],
)
def test_only_http_and_https_are_links(url, clickable):
    assert is_web_address(url) is clickable


@pytest.mark.parametrize(
    ("moment", "shown"),
    [
        ("2024-05-31T11:59:30Z", "just now"),
        ("2024-05-31T11:15:00Z", "45 min ago"),
        ("2024-05-31T15:10:00Z", "in 3 h"),
        ("2024-05-03T12:00:00Z", "3 May 2024"),
    ],
)
def test_times(moment, shown):
    assert relative(moment, datetime(2024, 5, 31, 12, tzinfo=UTC)) == shown


def test_sparklines_share_their_days_and_keep_the_empty_ones():
    old, new = (
        Community(id="c", title="", members=[], activity=activity)
        for activity in ({"2024-01-01": 5, "2024-05-29": 1}, {"2024-05-31": 2})
    )
    days = days_of([old, new])
    assert (days[0], days[-1]) == (date(2024, 5, 2), date(2024, 5, 31))
    assert (daily(old, days)[-3:], daily(new, days)[-3:]) == ([1, 0, 0], [0, 0, 2])
    assert len(days_of([new])) == 14


def test_pieces_keep_the_whole_sentence_when_names_overlap():
    overlapping = [Highlight("b", 4, 9), Highlight("a", 0, 9)]
    assert list(pieces("Ada Vance won.", overlapping)) == [("", False), ("Ada Vance", True), (" won.", False)]


def test_names_are_found_whole_and_people_by_surname():
    sentence = "Ada Vance left A+ Bank; Vance and the Vanceburg Bank stayed."
    found = names_in(sentence, [Entity("person:a", "Ada Vance", "person"), Entity("org:b", "A+ Bank", "org")])
    assert [sentence[each.start : each.end] for each in found] == ["Ada Vance", "A+ Bank", "Vance"]
