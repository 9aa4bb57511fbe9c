"""Invented news of two kinds: one dense beat, and sports that keep to themselves."""

import random

from newsweave.entities import entity_id
from tests.support.news import record

PRESIDENT = "Max Orwin"
JUSTICES = [f"{name} Benchley" for name in ("Ada", "Ben", "Cy", "Dee", "Eli", "Fay", "Gus")]
SENATORS = [f"Sam{number} Floor" for number in range(20)]
SPORTS = {sport: [f"Pat{number} {sport}" for number in range(60)] for sport in ("Oar", "Bat", "Net")}
CLUB = 6


def ids(names):
    return [entity_id("person", name) for name in names]


def beat(articles=200):
    """Everybody meets the president and the first justice, who is in the news far more than the others."""
    draw, made = random.Random(0), []
    for number in range(articles):
        one, other, third = draw.sample(SENATORS, 3)
        sentences = [f"Today [{PRESIDENT}] met Sen. [{one}].", f"Later Sen. [{other}] and [{third}] voted."]
        if number % 4 == 1:
            sentences.append(f"They praised Justice [{JUSTICES[0]}] to [Aide{number} Desk].")
        if number % 8 < 2:
            sentences.append("Then Justice [{}], [{}] and [{}] dissented.".format(*draw.sample(JUSTICES, 3)))
        made.append(record(f"beat-{number}", *sentences, published=1_700_000_000.0 + number))
    return made


def sports():
    """Each article is a match between two clubs of one sport."""
    draw, made = random.Random(0), []
    for sport, players in SPORTS.items():
        clubs = [players[start : start + CLUB] for start in range(0, len(players), CLUB)]
        for number in range(60):
            lines = [
                "[{}], [{}] and [{}] scored.".format(*draw.sample(club, 3)) for club in draw.sample(clubs, 2)
            ]
            made.append(record(f"{sport}-{number}", *lines, published=1_700_000_000.0 + number))
    return made
