"""Two circles of invented people with one bridge between them, for the tests of watchlists."""

from itertools import combinations

from tests.support.news import record

BANKERS = ["Ada Vance", "Tom Reyes", "Ines Okafor", "Søren Holt", "Mira Castell", "Joel Brandt"]
ROWERS = ["Pia Lund", "Omar Teague", "Wren Adler", "Kit Marlow", "Lena Voss", "Hugo Pike"]


def meeting(article, *names):
    return record(article, f"{' and '.join(f'[{name}]' for name in names)} met.")


def two_circles():
    trios = [*combinations(BANKERS, 3), *combinations(ROWERS, 3)]
    return [
        *(meeting(f"trio-{number}", *trio) for number, trio in enumerate(trios)),
        meeting("bridge", BANKERS[-1], ROWERS[-1]),
        meeting("bank", *BANKERS[:4], "org:Kestrel Bank", "place:Port Ellery"),
    ]
