from datetime import UTC, date, datetime

import pytest

from newsweave.errors import BadInput
from newsweave.periods import read_period


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()


NOW = at("2024-05-31T09:30")


@pytest.mark.parametrize(
    ("since", "until", "start", "end", "said"),
    [
        ("2024-05-06", "2024-05-12", "2024-05-06", "2024-05-13", "6 to 12 May 2024"),
        ("2024-05-06", "2024-05-06", "2024-05-06", "2024-05-07", "6 May 2024"),
        ("6 April 2024", "May 6, 2024", "2024-04-06", "2024-05-07", "6 Apr to 6 May 2024"),
        ("2023", "2024-02", "2023-01-01", "2024-03-01", "1 Jan 2023 to 29 Feb 2024"),
        ("March 2024", "March 2024", "2024-03-01", "2024-04-01", "1 to 31 Mar 2024"),
        (date(2024, 5, 6), "25/05/2024", "2024-05-06", "2024-05-26", "6 to 25 May 2024"),
        ("yesterday", "Today", "2024-05-30", "2024-06-01", "30 to 31 May 2024"),
        ("2w", "7 days", "2024-05-17T09:30", "2024-05-24T09:30", "the 7 days to 24 May 2024 09:30 UTC"),
        (
            "2024-05-06T10:00+02:00",
            datetime(2024, 5, 6, 9, tzinfo=UTC),
            "2024-05-06T08:00",
            "2024-05-06T09:00:01",
            "6 May 2024 08:00 UTC to 6 May 2024 09:00 UTC",
        ),
    ],
)
def test_both_bounds_are_included(since, until, start, end, said):
    period = read_period(since, until, now=NOW)
    assert (period.start, period.end, str(period)) == (at(start), at(end), said)


def test_a_bound_that_is_left_out_is_open():
    assert str(read_period("24h", None, now=NOW)) == "since 30 May 2024 09:30 UTC"
    assert str(read_period("", "2024-05-06", now=NOW)) == "up to 6 May 2024"
    assert at("1700-01-01") in read_period("99999w", None, now=NOW)


@pytest.mark.parametrize(
    ("since", "until", "reason"),
    [
        *(
            (text, None, "is not a date")
            for text in ("soon", "7", "45000", "-3d", "2024-02-30", "May 6", " ")
        ),
        (None, "03/04/2024", "could have the day or the month first; give until as 2024-05-31"),
        ("2024-05-07", "2024-05-06", "ends before it starts: since is 7 May 2024 and until is 6 May 2024"),
        ("1d", "2d", "ends before it starts"),
    ],
)
def test_what_is_not_a_period_is_refused(since, until, reason):
    with pytest.raises(BadInput, match=reason):
        read_period(since, until, now=NOW)
