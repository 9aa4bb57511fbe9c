"""The brief: what moved in a period, judged against the news that came before it."""

import math

from newsweave.briefs import Brief
from newsweave.client.brief.comparison import Comparison
from newsweave.client.brief.sections import arrivals, movers, new_ties, rising_names
from newsweave.client.selection import watched
from newsweave.client.session import Session
from newsweave.client.timelines import no_news
from newsweave.display import moment
from newsweave.periods import DAY, Bound, Period

# In each section. With so many, a brief fits one screen.
ITEMS = 5


class Briefing(Session):
    def brief(
        self, *, since: Bound = None, until: Bound = None, watchlist: str | None = None, limit: int = ITEMS
    ) -> Brief:
        """The communities that moved most, names and ties that are new, and who joined a watchlist.

        Without `since` the period is 24 hours long. A `watchlist` keeps the news that names one of its
        members. `limit` applies to each section.
        """
        store, asked, present = self.store, self.period(since, until), self._present()
        end = asked.end if math.isfinite(asked.end) else present
        start = asked.start if since else end - DAY
        period = Period(start, end if end > start else start + DAY)
        members = watched(store, watchlist) if watchlist else None
        news = Comparison(store, period, members, skipped=self.settings.mining_skip_types)
        # Events are dated by the clock. The last day of an archive stands for the last day of work on it.
        lag = store.clock() - present if period.end >= present else 0
        # A new tie often has one sentence to show for it, and a rising name has many.
        ties = new_ties(news, limit)
        in_words = str(asked if since and not until and start % DAY == 0 else period)
        return Brief(
            period=in_words,
            since=moment(period.start),
            until=moment(period.end),
            watchlist=watchlist or "",
            articles=len(news.articles),
            note=self._note(news, in_words, watchlist),
            communities=movers(news, limit),
            names=rising_names(news, limit, {each.evidence.sentence for each in ties}),
            ties=ties,
            watchlists=arrivals(news, watchlist, Period(period.start + lag, period.end + lag + 1)),
        )

    def _note(self, news: Comparison, period: str, watchlist: str | None) -> str:
        if not news.now.count():
            return no_news(self.store, period)
        if not news.articles:
            return f"No article of this period names a member of {watchlist}."
        if not news.has_past:
            return "There is too little earlier news to tell what is new or rising."
        return ""
