"""Extraction on one core, in the second half of a corpus, against the same int8 model on every sentence.

To keep `make bench` short, the longer corpus is cut to the articles around its middle, which leaves the
memory colder than it would be. `python -m tests.benchmarks.extraction` takes both halves whole.
"""

import time
from collections import Counter

from newsweave.extraction.extractor import Extractor
from newsweave.extraction.ner.pipeline import Pipeline
from newsweave.extraction.text import sentences
from tests.support import corpora
from tests.support.extraction import SMALL_PIPELINE, batches, settings, tag_in_batches
from tests.support.figures import Figure

# How many articles before the middle warm the memory, and how many after it are read.
REACH = {"bbcsport": (None, None), "us-news-2022": (200, 64)}
# The baseline is slow, so only this many batches, evenly spread, are timed.
TIMED_BATCHES = 6


def measure(reach=REACH, timed_batches=TIMED_BATCHES):
    model = Pipeline(settings(), threads=1)
    small = Extractor(settings(model=SMALL_PIPELINE))
    for name, (before, after) in reach.items():
        # Intake drops repeats, which would otherwise be free.
        articles = list({article.text: article for article in corpora.articles(name)}.values())
        half = len(articles) // 2
        first, second = articles[:half][-(before or half) :], articles[half:][:after]
        extractor = Extractor(settings())
        tag_in_batches(extractor, first)
        contenders = {
            "default": extractor.extract,
            "baseline": lambda batch: model.read(_every_sentence(batch)),
            "small": small.extract,
        }
        seconds, words, count = _race(contenders, batches(second), timed_batches)
        yield Figure(
            f"{name}: extraction against the model on every sentence",
            seconds["baseline"] / seconds["default"],
            "x",
            at_least=2.5,
            detail=f"{words / seconds['default']:,.0f} against {words / seconds['baseline']:,.0f} words/s; "
            f"{count} articles timed after {len(first)}",
        )
        yield Figure(f"{name}: articles a second on one core", count / seconds["default"])
        yield Figure(
            f"{name}: en_core_web_sm against the same baseline",
            seconds["baseline"] / seconds["small"],
            "x",
            detail=f"{words / seconds['small']:,.0f} words/s",
        )


def _race(contenders, stream, timed_batches):
    """CPU seconds by contender, and the words and articles timed. The default reads every batch."""
    seconds, words, count = Counter(), 0, 0
    for number, batch in enumerate(stream):
        if number % max(len(stream) // timed_batches, 1):
            contenders["default"](batch)
            continue
        words += sum(len(f"{article.title} {article.text}".split()) for article in batch)
        count += len(batch)
        for name, work in contenders.items():
            started = time.process_time()
            work(batch)
            seconds[name] += time.process_time() - started
    return seconds, words, count


def _every_sentence(articles):
    body = [article.text[start:end] for article in articles for start, end in sentences.split(article.text)]
    return body + [article.title for article in articles if article.title]


if __name__ == "__main__":
    for figure in measure(dict.fromkeys(REACH, (None, None)), timed_batches=12):
        print(figure, flush=True)
