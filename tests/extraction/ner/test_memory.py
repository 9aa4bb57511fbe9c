import re

import pytest

from newsweave.extraction.ner.memory import NameMemory, Verdicts
from newsweave.extraction.ner.runs import Outline
from newsweave.extraction.tagged import Span

FILLER = "so it was said at the time by those who were there"


class Model:
    """Knows a few names, and notes what it is asked."""

    def __init__(self):
        self.types = {
            "Ada Vance": "person",
            "Kestrel Bank": "org",
            "Kestrel": "org",
            "Salt and Pepper Club": "org",
            "Orla": "place",
        }
        self.asked = []

    def __call__(self, texts):
        self.asked += texts
        names = re.compile("|".join(self.types))
        return [
            [Span(*match.span(), self.types[match[0]]) for match in names.finditer(text)] for text in texts
        ]


@pytest.fixture
def model():
    return Model()


def names(memory, *texts):
    (article,) = memory.tag([texts])
    return [
        (text[s.start : s.end], s.type) for text, spans in zip(texts, article, strict=True) for s in spans
    ]


def test_runs_cross_links_and_leave_out_sentence_openers():
    text = 'But Ada van Dort of the Orla Co-Op and I saw eBay: "We Three, on Friday."'
    assert [run.text for run in Outline(text).runs] == [
        "Ada van Dort of the Orla Co-Op",
        "eBay",
        "Three",
        "Friday",
    ]


def test_the_model_reads_only_a_window_round_the_first_use_of_a_name(model):
    found = names(
        NameMemory(model),
        f"It was {FILLER} that Ada Vance left, {FILLER}.",
        "Then Ada Vance, or Vance, returned.",
    )
    assert found == [("Ada Vance", "person"), ("Ada Vance", "person"), ("Vance", "person")]
    assert model.asked == ["who were there that Ada Vance left, so it"]


def test_the_last_word_of_an_organisation_is_not_taken_for_it(model):
    assert names(NameMemory(model), "It sued Kestrel Bank.", "It is a Bank holiday.") == [
        ("Kestrel Bank", "org")
    ]


def test_a_name_that_spans_two_runs_is_found_each_time(model):
    memory = NameMemory(model)
    for day in range(4):
        texts = [f"On day {day} the Salt and Pepper Club {verb}." for verb in ("met", "ate", "sang", "left")]
        assert names(memory, *texts) == [("Salt and Pepper Club", "org")] * 4


def test_a_name_is_settled_by_two_articles_and_then_seldom_checked(model):
    memory = NameMemory(model)
    asked = []
    for day in range(200):
        assert names(memory, f"On day {day} Orla slept.") == [("Orla", "place")]
        asked.append(len(model.asked))
    assert asked[:4] == [1, 2, 2, 2]
    assert 5 < asked[-1] < 20


def test_a_wrong_entry_cannot_last(model):
    memory = NameMemory(model)
    for day in range(300):
        names(memory, f"On day {day} Orla slept.")
    model.types["Orla"] = "org"
    types = [names(memory, f"On day {day} Orla scored.")[0][1] for day in range(60)]
    assert set(types[33:]) == {"org"}


def test_the_article_outranks_the_stream(model):
    memory = NameMemory(model)
    for day in range(2):
        names(memory, f"On day {day} Orla slept.")
    model.types = {"Tom Orla": "person"}
    assert names(memory, "We met Tom Orla.", "Then Orla left.")[1] == ("Orla", "person")


def test_a_repeated_sentence_is_read_once_and_settles_nothing(model):
    memory = NameMemory(model)
    for _ in range(3):
        assert names(memory, "We love Orla.") == [("Orla", "place")]
    names(memory, "They left Orla.")
    assert model.asked == ["We love Orla.", "They left Orla."]


def test_old_sentences_are_forgotten(model):
    memory = NameMemory(model, runs=2, windows=2)
    for word in ("One", "Two", "Six", "One"):
        names(memory, f"we saw {word}")
    assert model.asked.count("we saw One") == 2


def test_the_least_recently_met_run_is_forgotten():
    verdicts = Verdicts(2)
    for text in "AABB":
        verdicts.vote((text, False), ())
    verdicts.recall(("A", False))
    verdicts.vote(("C", False), ())
    assert [verdicts.recall((text, False)) for text in "AB"] == [(), None]
