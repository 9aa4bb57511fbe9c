"""Why an entry's article is not the story's full text."""

import enum

FULL = "full"


class Shortfall(enum.StrEnum):
    """The values are public: `feeds list` and a metric's label give them."""

    BLOCKED = "blocked"
    PAYWALL = "paywall"
    MISSING = "missing"
    DISALLOWED = "disallowed"
    UNREACHABLE = "unreachable"
    UNREADABLE = "unreadable"
    UNLINKED = "unlinked"
    OVERLONG = "overlong"


BY_STATUS = {
    401: Shortfall.BLOCKED,
    402: Shortfall.PAYWALL,
    403: Shortfall.BLOCKED,
    404: Shortfall.MISSING,
    410: Shortfall.MISSING,
    451: Shortfall.BLOCKED,
}
