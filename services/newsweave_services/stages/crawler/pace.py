"""When a feed is polled next. `base` is the `poll_seconds` setting."""

# As multiples of `base`: by default an hour for a quiet feed, six for one that keeps failing.
MAX_SLACK = 12
MAX_BACK_OFF = 72

_FIRST_RETRY_SECONDS = 15


def next_slack(slack: float, had_news: bool) -> float:
    """The interval as a multiple of `base`. It shrinks fast, so that a burst of news is not missed."""
    return max(slack / 4, 1) if had_news else min(slack * 1.25, MAX_SLACK)


def back_off(base: float, failures: int) -> float:
    """The wait after so many failures in a row. It is never for ever."""
    return min(min(base, _FIRST_RETRY_SECONDS) * 2.0 ** min(failures - 1, 30), base * MAX_BACK_OFF)


def page_retry(base: float, failures: int) -> float:
    """The wait for a page, which grows faster since it is tried only a few times."""
    return back_off(base, 2 * failures - 1)
