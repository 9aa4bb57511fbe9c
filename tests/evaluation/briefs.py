"""Two known stories in the briefs of us-politics-2018, and a monitor's morning on that corpus in Chromium.

With SCREENSHOTS set to a folder, each step of the morning is saved there.
"""

import os
from functools import partial
from pathlib import Path

from tests.support import corpora
from tests.support.browser import chromium
from tests.support.figures import Figure
from tests.support.loaded import empty_client
from tests.support.mined import mine
from tests.support.morning import WIDTHS, morning
from tests.support.served import served

# The period, the name that the story's headline or title must have, and the lowest place that will do.
STORIES = [("2018-09-24", "2018-09-30", "Kavanaugh", 1), ("2018-10-08", "2018-10-21", "Khashoggi", 3)]
_PLACES = 20


def measure():
    records = corpora.records("us-politics-2018")
    with empty_client() as client:
        mine(client, records)
        yield from places(client)
        yield from mornings(client)


def places(client):
    for since, until, name, lowest in STORIES:
        brief = client.brief(since=since, until=until, limit=_PLACES)
        told = [f"{each.title}: {each.headline}" for each in brief.communities]
        place = next((place for place, each in enumerate(told, 1) if name in each), _PLACES + 1)
        detail = told[place - 1] if place <= len(told) else "not in the brief"
        yield Figure(f"place of {name} in the brief of {brief.period}", place, at_most=lowest, detail=detail)


def mornings(client):
    since, until, *_ = STORIES[0]
    with served(client.settings) as http, chromium() as browser:
        for way in WIDTHS:
            steps = []
            start = f"/?since={since}&until={until}"
            morning(browser, str(http.base_url), way, start, "tariffs", partial(_seen, steps, way))
            yield Figure(
                f"views of a morning that work, {way}", len(steps), at_least=4, detail=", ".join(steps)
            )


def _seen(steps, way, step, page):
    steps.append(step)
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{way}-{step}.png", full_page=True)
