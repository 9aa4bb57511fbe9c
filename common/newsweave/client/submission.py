"""Sending articles in."""

import enum
from collections.abc import Iterable, Sequence

import msgspec

from newsweave.bus import Topic
from newsweave.client.session import Session
from newsweave.intake.completion import complete, too_long
from newsweave.intake.language import foreign_language
from newsweave.records import Article, encode
from newsweave.store.intake import batches
from newsweave.store.seen import Verdict


class Admission(enum.StrEnum):
    """What became of a submitted article."""

    ACCEPTED = "accepted"
    CORRECTED = "corrected"
    DUPLICATE = "duplicate"
    EXPIRED = "expired"
    FOREIGN = "foreign"
    EMPTY = "empty"
    TOO_LONG = "too_long"


class Receipt(msgspec.Struct, frozen=True):
    """The answer for one article. For a duplicate or a correction, `id` names the earlier article."""

    id: str
    outcome: Admission
    # For an article that was turned away, a sentence that says why.
    reason: str = ""

    @property
    def accepted(self) -> bool:
        """Whether the article is on its way to the graph."""
        return self.outcome in (Admission.ACCEPTED, Admission.CORRECTED)


_OUTCOMES = {
    Verdict.NEW: Admission.ACCEPTED,
    Verdict.CORRECTION: Admission.CORRECTED,
    Verdict.COPY: Admission.DUPLICATE,
}


class Submission(Session):
    def submit(self, articles: Iterable[Article]) -> list[Receipt]:
        """Send articles to the extractors, leaving out copies. Returns a receipt for each, in order.

        After `Unavailable`, submit the same articles again: none is lost and none is counted twice.
        """
        return [receipt for batch in batches(articles) for receipt in self._submit(batch)]

    def resend(self, older_than: float) -> int:
        """Publish again what was sent more than so many seconds ago and is still not counted."""
        return resend(self, older_than)

    def _submit(self, articles: list[Article]) -> list[Receipt]:
        now, cutoff = self.store.clock(), self.store.window.cutoff()
        screened = [self._screen(article, now, cutoff) for article in articles]
        judged = self.store.intake.admit([item for item in screened if isinstance(item, Article)])
        fresh = {article.id: article for verdict, article in judged if verdict is not Verdict.COPY}
        # A repeat may be the retry of a sender who failed between "seen" and "published".
        repeated = list({article.id for _, article in judged}.difference(fresh))
        _publish(self, [*fresh.values(), *self.store.intake.unsent(repeated)])
        receipts = (Receipt(article.id, _OUTCOMES[verdict]) for verdict, article in judged)
        return [item if isinstance(item, Receipt) else next(receipts) for item in screened]

    def _screen(self, given: Article, now: float, cutoff: float | None) -> Article | Receipt:
        if reason := too_long(given):
            return Receipt(given.id, Admission.TOO_LONG, reason)
        article = complete(given, now)
        if not article.text and not article.title:
            return Receipt(article.id, Admission.EMPTY, "The article has no text and no title.")
        if cutoff is not None and article.published is not None and article.published < cutoff:
            reason = "The article is older than the window; `newsweave window` widens it."
            return Receipt(article.id, Admission.EXPIRED, reason)
        if language := foreign_language(f"{article.title}\n{article.text}", self.settings.languages):
            wanted = ", ".join(self.settings.languages)
            reason = f'The text seems to be in the language "{language}", not {wanted} (NEWSWEAVE_LANGUAGES).'
            return Receipt(article.id, Admission.FOREIGN, reason)
        return article


def resend(session: Session, older_than: float) -> int:
    overdue = session.store.intake.overdue(session.store.clock() - older_than)
    return sum(_publish(session, batch) for batch in overdue)


def _publish(session: Session, articles: Sequence[Article]) -> int:
    if articles:
        session.bus.publish(Topic.ARTICLES, [(article.id, encode(article)) for article in articles])
        session.store.intake.mark_sent([article.id for article in articles], session.store.clock())
    return len(articles)
