"""When the news was: the days that a data set has, and how the articles on something spread over them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import msgspec

from newsweave.client.selection import select
from newsweave.client.session import Session
from newsweave.periods import Bound, Days, Period, Step, day_of, step_around
from newsweave.store import Store

# The longest window, in days, that is still shown in each step. None has many more than sixty bars.
_STEPS: dict[Step, int] = {"day": 62, "week": 62 * 7, "month": 62 * 30}


class Interval(msgspec.Struct, frozen=True):
    """The articles of some days, which can be passed on as `since` and `until`."""

    since: str
    until: str
    articles: int

    def period(self) -> Period:
        return Days(date.fromisoformat(self.since), date.fromisoformat(self.until)).period()


class Timeline(msgspec.Struct, frozen=True):
    """The whole window in equal steps, oldest first. Every timeline of a data set has the same steps."""

    step: Step
    intervals: list[Interval]


class Timelines(Session):
    def timeline(
        self,
        entity: str | Sequence[str] = (),
        *,
        community: str | None = None,
        watchlist: str | None = None,
    ) -> Timeline:
        """The articles of an entity, a community or a watchlist, or with none of them all the news.

        Two entities mean their edge: the articles in which a sentence names both.
        """
        chosen = select(self.store, entity, community, watchlist)
        window = days_held(self.store)
        if window is None:
            return Timeline("day", [])
        length = (window.last - window.first).days
        step = next((step for step, longest in _STEPS.items() if length < longest), None) or "year"
        steps = list(_steps(window, step))
        if chosen.is_everything():
            counts = [self.store.excerpt(each.period()).count() for each in steps]
        else:
            articles = chosen.articles(self.store.excerpt())
            found = Counter(step_around(day_of(published), step) for _, published in articles)
            counts = [found[each] for each in steps]
        return Timeline(
            step,
            [Interval(str(each.first), str(each.last), n) for each, n in zip(steps, counts, strict=True)],
        )

    def empty_period(self, since: Bound = None, until: Bound = None) -> str:
        """A sentence that says that a period has no articles, and which days do. Empty if it has some."""
        news = self._news(since, until)
        return "" if news.count() or not (since or until) else no_news(self.store, str(news.period))


def days_held(store: Store) -> Days | None:
    span = store.excerpt().span()
    return Days(*map(day_of, span)) if span else None


def no_news(store: Store, period: str) -> str:
    window = days_held(store)
    held = f"has the news of {window.period()}" if window else "has no news yet"
    return f"There are no articles in this period ({period}). The data set {held}."


def _steps(window: Days, step: Step) -> Iterator[Days]:
    current = step_around(window.first, step)
    while current.first <= window.last:
        yield current
        current = step_around(current.last + timedelta(1), step)
