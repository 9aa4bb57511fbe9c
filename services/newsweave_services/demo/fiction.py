"""Reads the storylines in `stories/`: a line that starts with `# ` is a headline, any other a paragraph.

The storylines share a few people. Margaret Thorne is also called Peggy Thorne, which the stream learns, and
Daniel Mercer is both a footballer and a virologist, which is worth a split. `today.txt` has the
last day, which gives the brief a big story, new names and new ties.
"""

from importlib.resources import files
from importlib.resources.abc import Traversable

from newsweave.entities import slug
from newsweave.periods import DAY, HOUR
from newsweave.records import Article

SOURCE = "The Calder Courier (fiction)"
# The name and the seeds of the demo's watchlist.
WATCHLIST = "ferries", ["Rosa Quintrell", "Malcolm Reeve"]

_DAYS = 28
# Between the start of one storyline and the next, so that communities are born one after another.
_STAGGER_DAYS = 2.5
_HOURS_OF_TODAY = 14


def articles() -> list[Article]:
    """The undated articles, in the order in which they appear."""
    return [article for _, article in with_ages()]


def with_ages() -> list[tuple[float, Article]]:
    """Each article with its age in seconds, oldest first."""
    folder = files(__package__)
    aged = []
    for number, file in enumerate(sorted(folder.joinpath("stories").iterdir(), key=lambda file: file.name)):
        aged += _spread(file, (_DAYS - number * _STAGGER_DAYS) * DAY, DAY)
    aged += _spread(folder.joinpath("today.txt"), _HOURS_OF_TODAY * HOUR, 0)
    return sorted(aged, key=lambda pair: -pair[0])


def _spread(file: Traversable, oldest: float, end: float) -> list[tuple[float, Article]]:
    written = _read(file.read_text(encoding="utf-8"))
    step = (oldest - end) / len(written)
    return [(oldest - step * position, article) for position, article in enumerate(written)]


def _read(storyline: str) -> list[Article]:
    pieces = (piece.strip().splitlines() for piece in f"\n{storyline}".split("\n# ")[1:])
    return [
        Article(id=slug(title), title=title, text="\n\n".join(paragraphs), source=SOURCE)
        for title, *paragraphs in pieces
    ]
