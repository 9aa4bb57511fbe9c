"""`newsweave ingest` from start to exit, against as many extractor processes alone.

Both include starting the processes and loading the model. The extractors alone take the articles that
`ingest` would not drop as copies, in the same batches, and throw their records away.
"""

import json
import multiprocessing
import os
import tempfile
from pathlib import Path

from newsweave import Client, Settings
from newsweave.extraction.ner.model import prepare
from newsweave_services.runtime.cpus import cpu_count
from tests.support import corpora
from tests.support.figures import Figure
from tests.support.invented import write_stories
from tests.support.processes import Running

# Short articles with few new names, and long ones with many. The second is cut to keep `make bench` short.
LIMITS = {"bbcsport": None, "us-news-2022": 600}


def measure():
    for corpus, limit in LIMITS.items():
        yield from _against_extractors(corpus, corpora.articles(corpus)[:limit])


def _against_extractors(corpus, articles):
    with tempfile.TemporaryDirectory() as name:
        settings = Settings.load(data_dir=Path(name) / "data", extractors=cpu_count(), redis_url="", kafka="")
        prepare(settings)
        # The first run of an installation also compiles the mining code.
        _ingest(
            Settings.load(data_dir=Path(name) / "warm", redis_url="", kafka=""), articles[:10], Path(name)
        )
        (seconds, cpu), totals = _timed(lambda: _ingest(settings, articles, Path(name)))
        with Client(settings) as client:
            held = client.store.articles.holds([article.id for article in articles])
        kept = [article for article, counted in zip(articles, held, strict=True) if counted]
        assert len(kept) == totals["applied"]
        (alone, alone_cpu), _ = _timed(lambda: _extract(settings, kept))
    detail = f"{seconds:.1f} s against {alone:.1f} s; CPU {cpu:.1f} s against {alone_cpu:.1f} s"
    yield Figure(
        f"{corpus}: ingest, against its extractors alone", alone / seconds, "x", at_least=0.9, detail=detail
    )
    yield Figure(f"{corpus}: cores busy during ingest", cpu / seconds, detail=f"of {cpu_count()}")
    yield Figure(f"{corpus}: articles a second", len(kept) / seconds, detail=f"{len(kept):,} articles")


def _timed(work):
    """Seconds by the clock, and of CPU in child processes."""
    before = os.times()
    result = work()
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return (after.elapsed - before.elapsed, cpu), result


def _ingest(settings, articles, folder):
    with Running(settings, "ingest", write_stories(folder / "news.jsonl", articles), "--json") as command:
        assert command.process.wait() == 0, command.output
        return json.loads(command.output[command.output.rindex("{") :])


def _extract(settings, articles):
    from newsweave_services.stages.extractor import BATCH_SIZE

    context = multiprocessing.get_context("spawn")
    batches = context.Queue()
    for start in range(0, len(articles), BATCH_SIZE):
        batches.put(articles[start : start + BATCH_SIZE])
    processes = [context.Process(target=_extractor, args=(settings, batches)) for _ in range(cpu_count())]
    for process in processes:
        batches.put(None)
        process.start()
    for process in processes:
        process.join()
        assert process.exitcode == 0


def _extractor(settings, batches):
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    from newsweave.extraction.extractor import Extractor

    extractor = Extractor(settings, threads=1)
    while batch := batches.get():
        extractor.extract(batch)
