"""With the real models."""

import os
import socket
import subprocess
import sys

import pytest
import spacy

from newsweave.errors import BadInput, Unavailable
from newsweave.extraction.extractor import Extractor
from newsweave.extraction.ner import model
from newsweave.extraction.ner.pipeline import Pipeline
from newsweave.records import Article
from newsweave.settings import Pattern, Settings
from newsweave_services import demo
from tests.support.extraction import SMALL_PIPELINE, settings

STORY = Article(
    id="story",
    title="VANCE QUITS KESTREL BANK IN PAY ROW",
    text="Ada Vance has left Kestrel Bank, the lender said in Lisbon on Monday.\n\n"
    "Ms Vance will join Tom Reed.",
)


@pytest.fixture(scope="module")
def extractor():
    return Extractor(settings())


@pytest.fixture(scope="module")
def exact():
    return Extractor(settings(exact_ner=True))


def names(sentences):
    return [[(s.text[span.start : span.end], span.type) for span in s.spans] for s in sentences]


@pytest.mark.parametrize("mode", ["extractor", "exact"])
def test_names_are_found_in_the_body_and_in_a_headline_in_capitals(request, mode):
    assert names(request.getfixturevalue(mode).tag([STORY])[0]) == [
        [("VANCE", "person"), ("KESTREL BANK", "org")],
        [("Ada Vance", "person"), ("Kestrel Bank", "org"), ("Lisbon", "place")],
        [("Vance", "person"), ("Tom Reed", "person")],
    ]


def test_a_record_pairs_the_entities_of_each_sentence(extractor):
    (record,) = extractor.extract([STORY])
    assert record.pairs()["org:kestrel-bank", "person:ada-vance"] == 2
    assert record.pairs()["person:ada-vance", "person:tom-reed"] == 1


def test_exact_results_depend_on_neither_order_nor_batch(exact):
    articles = demo.articles()[:6]
    assert exact.tag(articles) == [exact.tag([article])[0] for article in reversed(articles)][::-1]


@pytest.mark.parametrize("mode", ["extractor", "exact"])
@pytest.mark.parametrize(
    "noise",
    ["", "\0\ud800\ufeff 😀 [SEP] \u0301", "字 " * 480, "A" * 5000],
    ids=["none", "odd", "pieces", "word"],
)
def test_a_name_after_any_noise_keeps_its_offset(request, mode, noise):
    text = f"{noise} and so we thanked Ada\u00a0Vance for it."
    empty, (*_, last) = request.getfixturevalue(mode).tag([Article(text=" \n"), Article(text=text)])
    assert empty == []
    assert text[last.start + last.spans[-1].start : last.start + last.spans[-1].end] == "Ada\u00a0Vance"


def test_reading_leaves_no_words_behind_in_spacy():
    pipeline = Pipeline(settings(), threads=1)
    pipeline.read(["Ada Vance left Kestrel Bank for Lisbon."])
    before = len(pipeline._nlp.vocab.strings)
    pipeline.read([f"Word{number} is new." for number in range(20)])
    assert len(pipeline._nlp.vocab.strings) == before


def test_a_spacy_pipeline_by_name_gives_names_and_nouns():
    small = Extractor(settings(model=SMALL_PIPELINE))
    for _ in range(2):
        (sentences,) = small.tag([STORY])
        assert {("Kestrel Bank", "org"), ("Lisbon", "place")} <= set(names(sentences)[1])
        assert "lender" in sentences[1].nouns
        assert "said" not in sentences[1].nouns


def test_a_spacy_pipeline_in_a_folder_works_with_the_users_patterns(tmp_path):
    nlp = spacy.blank("en")
    rules = [{"label": "PER", "pattern": "Ada Vance"}, {"label": "DATE", "pattern": "Monday"}]
    nlp.add_pipe("entity_ruler").add_patterns(rules)
    nlp.to_disk(tmp_path)
    own = Extractor(settings(model=str(tmp_path), patterns=(Pattern("port", names=("Lisbon",)),)))
    (sentences,) = own.tag([STORY])
    assert names(sentences)[1] == [("Ada Vance", "person"), ("Lisbon", "port")]
    assert sentences[1].nouns is None


@pytest.mark.parametrize("name", ["no_such_pipeline", "some/folder", "json"])
def test_an_unknown_model_is_refused(name):
    with pytest.raises(BadInput, match="NEWSWEAVE_MODEL"):
        Extractor(settings(model=name))


def test_a_cache_folder_that_cannot_be_made_is_reported(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(Unavailable, match="NEWSWEAVE_CACHE_DIR"):
        model.prepare(Settings(cache_dir=str(tmp_path / "file")))


def test_the_hub_is_needed_only_until_the_model_is_converted(tmp_path):
    model.prepare(settings())
    (tmp_path / "news.jsonl").write_text('{"text": "We thanked Ada Vance."}')
    # Bound but not listening, so that connections are refused.
    with socket.socket() as hub:
        hub.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{hub.getsockname()[1]}"
        offline = {**os.environ, "HF_ENDPOINT": address, "HF_HUB_CACHE": str(tmp_path / "hub")}
        cached, fresh = (
            subprocess.run(
                [sys.executable, "-m", "newsweave_services", "extract", tmp_path / "news.jsonl"],
                env=offline | {"NEWSWEAVE_CACHE_DIR": folder},
                capture_output=True,
                text=True,
            )
            for folder in (settings().cache_dir, str(tmp_path / "cache"))
        )
    assert "person:ada-vance" in cached.stdout
    assert fresh.returncode == 1
    (sentence,) = fresh.stderr.splitlines()
    assert address in sentence
    assert "NEWSWEAVE_MODEL" in sentence
