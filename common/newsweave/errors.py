"""Failures that a user can act on. Each message is a whole sentence and is shown without a traceback."""

from collections.abc import Sequence


class NewsweaveError(Exception):
    """The base of every error that newsweave raises on purpose."""


class BadInput(NewsweaveError):
    """A file, message, setting or argument is wrong. Trying again will not help."""


class NotFound(BadInput):
    """There is no such entity, community, article, watchlist, feed or rule."""


class UnknownName(NotFound):
    """A name matches no entity, or several equally well."""

    def __init__(
        self, name: str, suggestions: Sequence[str] = (), *, ambiguous: bool = False, left_out: bool = False
    ) -> None:
        self.name = name
        self.suggestions = list(suggestions)
        self.ambiguous = ambiguous
        problem = f'"{name}" fits several entities.' if ambiguous else f'No entity is named "{name}".'
        if left_out:
            problem += " The news has it, but not as a whole name; `curate keep` counts it all the same."
        super().__init__(f"{problem} Did you mean {', '.join(suggestions)}?" if suggestions else problem)


class Unavailable(NewsweaveError):
    """A server is unreachable or full. The same work may succeed later."""


class NewerFormat(NewsweaveError):
    """Stored data or a message comes from a later newsweave. It is left untouched."""
