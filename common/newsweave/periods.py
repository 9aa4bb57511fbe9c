"""A stretch of time, and the one place where `since` and `until` are read. Days are those of UTC."""

import math
import re
from datetime import UTC, date, datetime, time, timedelta
from typing import Literal, NamedTuple

import msgspec

from newsweave.errors import BadInput
from newsweave.text.dates import is_ambiguous, parse_date

HOUR, DAY = 3_600, 86_400

# A date, a month, a year, a date with a time, `today`, `yesterday`, or an age such as `24h`, `7d` or `2w`.
Bound = str | date | datetime | None
Step = Literal["day", "week", "month", "year"]

_AGE = re.compile(r"(\d{1,5}(?:\.\d+)?) ?(h|hours?|d|days?|w|weeks?)", re.ASCII)
_UNITS = {"h": HOUR, "d": DAY, "w": 7 * DAY}
_DAYS_BACK = {"today": 0, "yesterday": 1}
_YEAR = re.compile(r"\d{4}")
_MONTH = re.compile(r"\d{4}[-/]\d\d?|[^\W\d]+\.?,? \d{4}")
_TIME_OF_DAY = re.compile(r"\d:\d\d|\dt\d|\d ?[ap]\.?m\b")
# A file's column may hold a spreadsheet's count of days. From a person, such a number is a slip.
_BARE_NUMBER = re.compile(r"(?!(\d{4}|\d{8})$)[-\d.]\d*(\.\d+)?")
_EARLIEST, _LATEST = (datetime(year, 1, 1, tzinfo=UTC).timestamp() for year in (1600, 2200))


class Period(msgspec.Struct, frozen=True):
    """From `start` up to but not including `end`, in seconds since the epoch."""

    start: float = -math.inf
    end: float = math.inf

    def __contains__(self, moment: float) -> bool:
        return self.start <= moment < self.end

    def __str__(self) -> str:
        """As a reader would say it.

        >>> str(read_period("2018-09-24", "2018-09-30", now=0))
        '24 to 30 Sep 2018'
        """
        if self == ALWAYS:
            return "all time"
        # The last moment of a whole day is named by that day, not by the midnight that follows.
        whole = self.end % DAY == 0
        if math.isinf(self.start):
            return f"up to {_said(self.end - DAY if whole else self.end)}"
        if math.isinf(self.end):
            return f"{'after' if self.start % DAY == 1 else 'since'} {_said(self.start)}"
        if not whole or self.start % DAY:
            hours, rest = divmod(round(self.end - self.start), HOUR)
            if rest or hours < 2:
                return f"{_said(self.start)} to {_said(self.end - DAY if whole else self.end)}"
            length = f"{hours // 24} days" if hours > 24 and hours % 24 == 0 else f"{hours} hours"
            return f"the {length} to {_said(self.end)}"
        first, last = _said(self.start).split(), _said(self.end - DAY).split()
        while first and first[-1] == last[len(first) - 1]:
            first.pop()
        return " ".join([*first, "to", *last] if first else last)


ALWAYS = Period()


class Days(NamedTuple):
    """A run of days, both included."""

    first: date
    last: date

    def period(self) -> Period:
        return Period(_midnight(self.first), _midnight(self.last) + DAY)


def read_period(since: Bound, until: Bound, *, now: float) -> Period:
    """Both bounds are included: `until="2018-09"` runs to the end of that month. Ages count from `now`."""
    period = Period(
        _stretch(since, "since", now).start if since else -math.inf,
        _stretch(until, "until", now).end if until else math.inf,
    )
    if period.end <= period.start:
        first, last = _said(period.start), _said(period.end - 1 if period.end % DAY else period.end - DAY)
        raise BadInput(f"The period ends before it starts: since is {first} and until is {last}.")
    return period


def day_of(moment: float) -> date:
    return _moment(moment).date()


def step_around(day: date, step: Step) -> Days:
    """The day, week (from Monday), month or year that holds a day."""
    if step == "year":
        return Days(date(day.year, 1, 1), date(day.year, 12, 31))
    if step == "month":
        following = (day.replace(day=28) + timedelta(4)).replace(day=1)
        return Days(day.replace(day=1), following - timedelta(1))
    first = day - timedelta(day.weekday() if step == "week" else 0)
    return Days(first, first + timedelta(6 if step == "week" else 0))


def _stretch(bound: str | date | datetime, name: str, now: float) -> Period:
    """All the time that a bound names: a whole day for a date, and an instant for an age."""
    text = bound.isoformat() if isinstance(bound, date) else " ".join(bound.split())
    plain = text.lower()
    if age := _AGE.fullmatch(plain):
        moment = max(now - float(age[1]) * _UNITS[age[2][0]], _EARLIEST)
        return Period(moment, moment)
    if plain in _DAYS_BACK:
        return step_around(day_of(now - 1) - timedelta(_DAYS_BACK[plain]), "day").period()
    found = None if _BARE_NUMBER.fullmatch(text) else parse_date(text)
    if found is None or not _EARLIEST <= found < _LATEST:
        problem = "could have the day or the month first" if is_ambiguous(text) else "is not a date"
        raise BadInput(f'"{text}" {problem}; give {name} as 2024-05-31, or as an age such as 24h or 7d.')
    if _TIME_OF_DAY.search(plain):
        return Period(found, math.floor(found) + 1)
    step: Step = "year" if _YEAR.fullmatch(text) else "month" if _MONTH.fullmatch(text) else "day"
    return step_around(day_of(found), step).period()


def _moment(seconds: float) -> datetime:
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)


def _midnight(day: date) -> float:
    return datetime.combine(day, time(), UTC).timestamp()


def _said(seconds: float) -> str:
    moment = _moment(seconds)
    clock = f" {moment:%H:%M} UTC" if moment.hour or moment.minute else ""
    return f"{moment.day} {moment:%b %Y}{clock}"
