"""`feeds check` against the expected results for real feeds, sitemaps and OPML files."""

import json
import re

from newsweave import Client
from newsweave.errors import BadInput
from newsweave.settings import Settings
from tests.support import needs
from tests.support.figures import Figure


def measure():
    folder = needs.data("feeds")
    rows = [json.loads(line) for line in (folder / "expected.jsonl").read_text(encoding="utf-8").splitlines()]
    with Client(Settings()) as client:
        wrong = [row["file"] for row in rows if not _agrees(client, folder, row)]
    yield Figure(
        "files whose entry count, first title and first link are as expected",
        len(rows) - len(wrong),
        at_least=len(rows),
        detail=" ".join(wrong),
    )


def _agrees(client, folder, row):
    try:
        entries = client.feeds.check(folder / row["file"]).entries
    except BadInput:
        return row.get("error") or "an error is also a right answer" in row.get("note", "")
    title, link = (entries[0].title, entries[0].url) if entries else (None, None)
    found = (len(entries), title, _host_in_lower_case(link))
    expected = (row["entries"], row["first_title"], _host_in_lower_case(row["first_link"]))
    return not row.get("error") and found == expected


def _host_in_lower_case(link):
    return link and re.sub(r"^\w+://[^/]*", lambda host: host[0].lower(), link)
