"""Three quiet weeks and one eventful day, for the tests of periods and briefs."""

from datetime import UTC, datetime

from newsweave.periods import DAY
from tests.support.news import record
from tests.support.served import BANKERS, ROWERS, mine

FIRST = datetime(2024, 5, 1, tzinfo=UTC).timestamp()
LAST_DAY = "2024-05-22"


def story(id, names, day, subject, *more, **fields):
    """All but one of the names in a sentence, so that no two stories of a circle are the same."""
    absent = sum(map(ord, id)) % len(names)
    present = ", ".join(f"[{name}]" for position, name in enumerate(names) if position != absent)
    fields = {
        "title": f"{subject.capitalize()} again",
        "url": f"http://127.0.0.1/{id}",
        "source": "The Wire",
    } | fields
    sentence = f"{present} spoke of {subject}, and of more {subject}, in story {id}."
    return record(id, sentence, *more, published=FIRST + day * DAY + 3600, **fields)


def weeks(client, newcomer="Nora Quill", **fields):
    """Bankers have two articles every day, and rowers one every third. On the last day rowers have four.

    Those bring a new name, and tie a rower to a banker for the first time.
    """
    loans = [story(f"loans-{n}", BANKERS, n // 2, "loans") for n in range(44)]
    rowing = [story(f"rowing-{n}", ROWERS, 3 * n, "regattas") for n in range(7)]
    more = [f"The wreck was found by [{newcomer}], who dives for the harbour, on the morning after."]
    tie = ["Later [Pia Lund] asked [Ada Vance] for the money to buy another boat of the same kind."]
    fields = {"title": "Boat sinks at regatta"} | fields
    sinking = [
        story(f"sinking-{n}", ROWERS, 21, "sinking", *more * (n < 3), *tie * (n > 1), **fields)
        for n in range(4)
    ]
    mine(client, loans, rowing, sinking)
    return client
