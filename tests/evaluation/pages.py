"""Text extraction on real article pages: F1 over four-word shingles, each page counting alike."""

import json
import re
from collections import Counter
from statistics import mean

from newsweave.feeds.pages import read_page
from tests.support import needs
from tests.support.figures import Figure


def measure():
    folder = needs.data("pages")
    precisions, recalls, dated = [], [], []
    for name, truth in json.loads((folder / "ground-truth.json").read_bytes()).items():
        article = read_page((folder / "html" / f"{name}.html.gz").read_bytes(), truth["url"])
        found, wanted = _shingles(article.text), _shingles(truth["articleBody"])
        shared = (found & wanted).total()
        if found:
            precisions.append(shared / found.total())
        if wanted:
            recalls.append(shared / wanted.total())
        dated.append(article.published is not None)
    precision, recall = mean(precisions), mean(recalls)
    yield Figure(
        "F1 of the extracted text",
        2 * precision * recall / (precision + recall),
        at_least=0.95,
        detail=f"precision {precision:.3f}, recall {recall:.3f}, {len(dated)} pages",
    )
    yield Figure("share of pages that declare a date", mean(dated))


def _shingles(text):
    words = re.findall(r"\w+", text)
    return Counter(tuple(words[start : start + 4]) for start in range(max(len(words) - 3, bool(words))))
