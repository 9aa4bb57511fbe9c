"""NER F1 for people, organisations and places: exact span and type, from raw text through the extractor."""

from newsweave.extraction.extractor import Extractor
from tests.support import conll
from tests.support.extraction import SMALL_PIPELINE, settings, tag_in_batches
from tests.support.figures import Figure

GOALS = {"worldwide": 0.79, "conllpp2020": 0.84}


def measure():
    for name, goal in GOALS.items():
        articles, truths = zip(*conll.documents(name), strict=True)
        half = len(articles) // 2
        found = _names(settings(), articles)
        yield _figure(f"{name}, default settings", truths, found, at_least=goal)

        warm = _figure(f"{name}, second half, memory warm", truths[half:], found[half:], at_least=goal)
        exact_found = _names(settings(exact_ner=True), articles[half:])
        exact = _figure(
            f"{name}, second half, NEWSWEAVE_EXACT_NER=1", truths[half:], exact_found, at_least=goal
        )
        yield from (warm, exact)
        yield Figure(f"{name}, second half, F1 lost to the memory", exact.value - warm.value, at_most=0.01)

        small_found = _names(settings(model=SMALL_PIPELINE), articles[half:])
        yield _figure(f"{name}, second half, en_core_web_sm", truths[half:], small_found)


def _names(chosen, articles):
    return [conll.found(sentences) for sentences in tag_in_batches(Extractor(chosen), articles)]


def _figure(name, truths, found, at_least=None):
    precision, recall, f1 = conll.scores(truths, found)
    detail = f"precision {precision:.3f}, recall {recall:.3f}, {sum(map(len, truths)):,} names"
    return Figure(name, f1, "F1", at_least=at_least, detail=detail)
