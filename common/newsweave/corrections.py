"""A user's corrections, as they are stored, listed and exported. `rules.py` puts them into effect."""

from typing import Annotated

import msgspec

EntityId = Annotated[str, msgspec.Meta(pattern=r"^[a-z][a-z0-9_-]*:[\w~-]+\Z")]


class _Correction(msgspec.Struct, frozen=True, kw_only=True, tag_field="kind", tag=str.lower):
    id: int = 0
    time: str = ""


class Merge(_Correction, frozen=True):
    """The others are counted as `keep`, which is shown as `name` if one is given."""

    keep: EntityId
    others: tuple[EntityId, ...]
    name: str = ""

    def __str__(self) -> str:
        return f"merge {', '.join(self.others)} into {self.keep}"


class Ignore(_Correction, frozen=True):
    """The entity is not counted."""

    entity: EntityId

    def __str__(self) -> str:
        return f"ignore {self.entity}"


class Retype(_Correction, frozen=True):
    """The entity is counted under another type, which is part of its id."""

    entity: EntityId
    type: Annotated[str, msgspec.Meta(pattern=r"^[a-z][a-z0-9_-]*$")]

    def __str__(self) -> str:
        return f"retype {self.entity} as {self.type}"


class Namesake(msgspec.Struct, frozen=True):
    """One of the people behind a name: the articles known to mean them, and what those are about."""

    entity: EntityId
    name: str
    articles: tuple[str, ...]
    profile: dict[str, float]


class Split(_Correction, frozen=True):
    """Each article that mentions the entity means the nearest namesake. With none near, it keeps the id."""

    entity: EntityId
    namesakes: Annotated[tuple[Namesake, ...], msgspec.Meta(min_length=2)]

    def __str__(self) -> str:
        return f"split {self.entity} into {', '.join(namesake.entity for namesake in self.namesakes)}"


class Forget(_Correction, frozen=True):
    """The article is not counted. Its record stays, so that this can be undone and a poll knows it."""

    article: str

    def __str__(self) -> str:
        return f"forget article {self.article}"


class Separate(_Correction, frozen=True):
    """`alias` is an entity of its own, whatever the stream suggests, and never joins `entity`."""

    entity: EntityId
    alias: EntityId

    def __str__(self) -> str:
        return f"separate {self.alias} from {self.entity}"


class Keep(_Correction, frozen=True):
    """The entity is one real person or body. The stream may not drop it, nor suggest that it is several."""

    entity: EntityId

    def __str__(self) -> str:
        return f"keep {self.entity}"


Correction = Merge | Ignore | Retype | Split | Forget | Separate | Keep
