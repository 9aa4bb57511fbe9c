"""The period that a reader has chosen. It lives in the address, and every link passes it on."""

import math
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, NamedTuple
from urllib.parse import urlencode

from newsweave.client.timelines import Interval
from newsweave.periods import ALWAYS, DAY, Period, day_of

PRESETS = {"": "All time", "24h": "24 hours", "7d": "7 days", "30d": "30 days"}

# A new period starts a list from its first page.
_RESET = ("since", "until", "page")


class ChosenPeriod(NamedTuple):
    """`since` and `until` are as the reader gave them, so that a bookmark of `7d` stays the last week."""

    since: str = ""
    until: str = ""
    meaning: Period = ALWAYS
    # The parameters of the view's own address.
    query: Iterable[tuple[str, str]] = ()

    def __bool__(self) -> bool:
        return self.meaning != ALWAYS

    def bounds(self) -> dict[str, str]:
        return {name: text for name, text in (("since", self.since), ("until", self.until)) if text}

    def link(self, path: str, **query: Any) -> str:
        """The address of another view in this period. Parameters that are empty are left out."""
        given = {name: value for name, value in query.items() if value} | self.bounds()
        return f"{path}?{urlencode(given, doseq=True)}" if given else path

    def kept(self) -> list[tuple[str, str]]:
        """The parameters that outlast a change of the period."""
        return [(name, value) for name, value in self.query if name not in _RESET]

    def changed(self, since: str, until: str = "") -> str:
        """The address of this view in another period."""
        return "?" + urlencode([*self.kept(), *ChosenPeriod(since, until).bounds().items()])

    def days(self) -> tuple[str, str]:
        """Its first and last day, each empty where the period is open."""
        first, last = (
            str(day_of(each)) if math.isfinite(each) else ""
            for each in (self.meaning.start, self.meaning.end - 1)
        )
        return first, last

    def neighbor(self, direction: int) -> str:
        """The address of the same number of days just before (-1) or after (1). Empty if it has no end."""
        start, end = self.meaning.start, self.meaning.end
        if math.isinf(start) or math.isinf(end) or start % DAY or end % DAY:
            return ""
        shift = timedelta(seconds=direction * (end - start))
        return self.changed(str(day_of(start) + shift), str(day_of(end - 1) + shift))

    def covers(self, interval: Interval) -> bool:
        """Whether some of a bar of a timeline is in the period."""
        other = interval.period()
        return other.start < self.meaning.end and self.meaning.start < other.end
