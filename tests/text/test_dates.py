from datetime import UTC, datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.display import moment
from newsweave.text.dates import is_ambiguous, parse_date


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2016-06-29T15:07:00+02:00", "2016-06-29T13:07:00Z"),
        ("2016-06-29 15:07:00.123456789Z", "2016-06-29T15:07:00Z"),
        ("2016-06-29T15:07:00+02:00[Europe/Rome]", "2016-06-29T13:07:00Z"),
        ("2016-06-29 15:07:00 +0200 CEST", "2016-06-29T13:07:00Z"),
        ("2016-06-29 15:07:00 UTC", "2016-06-29T15:07:00Z"),
        ("2016/6/29 15:07", "2016-06-29T15:07:00Z"),
        ("2016/6/9", "2016-06-09T00:00:00Z"),
        ("2016.06.09", "2016-06-09T00:00:00Z"),
        ("Wed, 29 Jun 2016 02:02:33 PM GMT", "2016-06-29T14:02:33Z"),
        ("Wed, 29 Jun 2016 12:02:33 AM -0500", "2016-06-29T05:02:33Z"),
        ("Wed, 29 Jun 2016 15:07:00 CEST", "2016-06-29T13:07:00Z"),
        ("Wed, 29 Jun 2016 15:07:00 BST", "2016-06-29T14:07:00Z"),
        ("Wed, 29 Jun 16 15:07 EDT", "2016-06-29T19:07:00Z"),
        ("Wed Jun 29 15:07:00 +0000 2016", "2016-06-29T15:07:00Z"),
        ("Wed Jun 29 2016 15:07:00 GMT+0200 (Central European Summer Time)", "2016-06-29T13:07:00Z"),
        ("June 29th, 2016 at 3:07 p.m. ET", "2016-06-29T19:07:00Z"),
        ("Updated Dec. 9, 2016, 3:07 PM ET", "2016-12-09T20:07:00Z"),
        ("29-Jun-16", "2016-06-29T00:00:00Z"),
        ("26-FEB-1987 15:01:01.79", "1987-02-26T15:01:01Z"),
        ("25/3/87", "1987-03-25T00:00:00Z"),
        ("mer, 29 giu 2016 15:07:00 +0200", "2016-06-29T13:07:00Z"),
        ("mar, 15 nov 2022 10:00:00 +0100", "2022-11-15T09:00:00Z"),
        ("29 giugno 2016", "2016-06-29T00:00:00Z"),
        ("9. März 2016", "2016-03-09T00:00:00Z"),
        ("2016年6月9日", "2016-06-09T00:00:00Z"),
        ("29/06/2016", "2016-06-29T00:00:00Z"),
        ("6/29/16 3:07 PM", "2016-06-29T15:07:00Z"),
        ("09.06.2016 15:07", "2016-06-09T15:07:00Z"),
        ("06/06/2016", "2016-06-06T00:00:00Z"),
        ("June 2016", "2016-06-01T00:00:00Z"),
        ("2016-06", "2016-06-01T00:00:00Z"),
        ("2016", "2016-01-01T00:00:00Z"),
        ("20160629", "2016-06-29T00:00:00Z"),
        ("20160629150700", "2016-06-29T15:07:00Z"),
        ("1467212820", "2016-06-29T15:07:00Z"),
        ("1467212820000", "2016-06-29T15:07:00Z"),
        ("42550.5", "2016-06-29T12:00:00Z"),
    ],
)
def test_spellings(text, expected):
    assert moment(parse_date(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "",
        "soon",
        "2 days ago",
        "15:07",
        "29 June",
        "7",
        "2016-02-30",
        "31/31/2016",
        "0001-01-01",
        "9" * 90,
        "1e9",
    ],
)
def test_what_is_no_certain_date(text):
    assert parse_date(text) is None
    assert not is_ambiguous(text)


def test_day_and_month_are_never_guessed():
    assert parse_date("01/02/2024") is None
    assert is_ambiguous("01/02/2024")
    assert moment(parse_date("01/02/2024", day_first=True)) == "2024-02-01T00:00:00Z"
    assert moment(parse_date("01/02/2024", day_first=False)) == "2024-01-02T00:00:00Z"
    assert moment(parse_date("2024/01/02", day_first=True)) == "2024-01-02T00:00:00Z"


@given(
    st.integers(10**8, 3 * 10**9),
    st.integers(-48, 52),
    st.sampled_from(
        ["%a, %d %b %Y %H:%M:%S %z", "%Y/%m/%d %I:%M:%S %p %z", "%B %d, %Y %X GMT%z", "%d.%m.%Y %X%z"]
    ),
)
def test_any_moment_comes_back(seconds, quarters, spelling):
    written = datetime.fromtimestamp(seconds, UTC).astimezone(timezone(timedelta(minutes=15 * quarters)))
    assert parse_date(written.strftime(spelling)) == seconds


PARTS = [
    "2016",
    "06",
    "31",
    "99999",
    "0",
    "-",
    "/",
    ".",
    ":",
    " ",
    ",",
    "+",
    "T",
    "Z",
    "ET",
    "Jun",
    "pm",
    "(",
    "٣",
    "²",
]


@given(st.text(max_size=30) | st.lists(st.sampled_from(PARTS), max_size=14).map("".join))
def test_any_text_gives_a_time_that_can_be_shown_or_nothing(text):
    seconds = parse_date(text, day_first=True)
    assert seconds is None or "1599" < moment(seconds) < "2201"
