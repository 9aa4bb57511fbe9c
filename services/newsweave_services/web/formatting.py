"""What the templates need done to a value. These return plain text, which the templates then escape."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from urllib.parse import quote

from newsweave.communities import Community
from newsweave.entities import PERSON, Entity
from newsweave.evidence import Highlight

_FEWEST_DAYS, _MOST_DAYS = 14, 30


def segment(text: str) -> str:
    """Text as one part of a path."""
    return quote(text, safe=":")


def counted(number: float, noun: str, plural: str = "") -> str:
    return f"{number:,.0f} {noun if number == 1 else plural or noun + 's'}"


def percent(part: int, whole: int) -> str:
    """Only all is 100%, and only none is 0%.

    >>> [percent(part, 1000) for part in (0, 1, 504, 999, 1000)]
    ['0%', '1%', '50%', '99%', '100%']
    """
    share = part / whole
    return f"{min(max(share, 0.01), 0.99) if 0 < part < whole else share:.0%}"


def is_past(moment: str) -> bool:
    return datetime.fromisoformat(moment) <= datetime.now(UTC)


def relative(moment: str, now: datetime | None = None) -> str:
    """Within a day, how long ago or ahead; beyond that, the date."""
    then = datetime.fromisoformat(moment)
    seconds = ((now or datetime.now(UTC)) - then).total_seconds()
    minutes = int(abs(seconds) // 60)
    if minutes >= 24 * 60:
        return day(then.date())
    if minutes == 0:
        return "just now" if seconds >= 0 else "in a moment"
    span = f"{minutes} min" if minutes < 60 else f"{minutes // 60} h"
    return f"{span} ago" if seconds > 0 else f"in {span}"


def day(when: date | str) -> str:
    when = date.fromisoformat(when) if isinstance(when, str) else when
    return f"{when.day} {when:%b %Y}"


def days_of(communities: Iterable[Community]) -> list[date]:
    """One run of days for all the sparklines of a view, so that they can be compared."""
    active = [date.fromisoformat(each) for community in communities for each in community.activity]
    if not active:
        return []
    last = max(active)
    span = min(max((last - min(active)).days + 1, _FEWEST_DAYS), _MOST_DAYS, last.toordinal())
    return [last - timedelta(back) for back in reversed(range(span))]


def daily(community: Community, days: Sequence[date]) -> list[int]:
    return [community.activity.get(each.isoformat(), 0) for each in days]


def pieces(sentence: str, highlights: Iterable[Highlight]) -> Iterator[tuple[str, bool]]:
    """The sentence in order, each piece with whether it is a name."""
    position = 0
    for highlight in sorted(highlights, key=lambda each: each.start):
        if highlight.start >= position:
            yield sentence[position : highlight.start], False
            yield sentence[highlight.start : highlight.end], True
            position = highlight.end
    yield sentence[position:], False


def names_in(sentence: str, entities: Iterable[Entity]) -> list[Highlight]:
    """For a sentence that comes without its mentions: where it has these names or their surnames."""
    spellings = {}
    for entity in entities:
        spellings[entity.name] = entity.id
        if entity.type == PERSON:
            spellings.setdefault(entity.name.rpartition(" ")[2], entity.id)
    present = sorted((each for each in spellings if each and each in sentence), key=len, reverse=True)
    found = re.finditer(rf"(?<!\w)(?:{'|'.join(map(re.escape, present))})(?!\w)", sentence) if present else ()
    return [Highlight(spellings[match[0]], *match.span()) for match in found]
