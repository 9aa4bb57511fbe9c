"""Reads the storylines in `stories/`: a line that starts with `# ` is a headline, any other a paragraph.

The storylines share a few people. Margaret Thorne is also called Peggy Thorne, which is worth a merge, and
Daniel Mercer is both a footballer and a virologist, which is worth a split.
"""

from importlib.resources import files

from newsweave.entities import slug
from newsweave.records import Article

SOURCE = "The Calder Courier (fiction)"

# How much of the demo passes between the start of one storyline and the next, so that communities are born
# one after another.
_STAGGER = 0.09


def articles() -> list[Article]:
    """The undated articles, in the order in which they appear."""
    storylines = sorted(files(__package__).joinpath("stories").iterdir(), key=lambda file: file.name)
    timed = []
    for number, file in enumerate(storylines):
        storyline = _read(file.read_text(encoding="utf-8"))
        start = number * _STAGGER
        timed += [
            (start + (1 - start) * position / len(storyline), article)
            for position, article in enumerate(storyline)
        ]
    return [article for _, article in sorted(timed, key=lambda pair: pair[0])]


def _read(storyline: str) -> list[Article]:
    pieces = (piece.strip().splitlines() for piece in f"\n{storyline}".split("\n# ")[1:])
    return [
        Article(id=slug(title), title=title, text="\n\n".join(paragraphs), source=SOURCE)
        for title, *paragraphs in pieces
    ]
