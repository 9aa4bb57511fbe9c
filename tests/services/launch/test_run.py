from msgspec.structs import replace

from tests.support import invented
from tests.support.commands import Commands
from tests.support.deployments import distributed


def test_rss_through_separate_stages_on_kafka_gives_the_embedded_graph(settings, kafka, rule_model, tmp_path):
    stories = [invented.story(number) for number in range(60)]
    settings = replace(settings, model=rule_model, extractors=1)
    embedded = Commands(replace(settings, data_dir=str(tmp_path / "embedded")))
    assert embedded("ingest", invented.write_stories(tmp_path / "news.jsonl", stories)).code == 0

    metrics = distributed(settings, kafka, stories, len(stories))

    graph = embedded("export", "--format", "csv").out
    assert graph.count("\n") == 1 + len(invented.edges_of(stories))
    assert Commands(settings)("export", "--format", "csv").out == graph
    handled = {
        outcome: float(metrics[stage][f'newsweave_articles_total{{outcome="{outcome}",stage="{stage}"}}'])
        for stage, outcome in (("crawler", "accepted"), ("extractor", "extracted"), ("updater", "applied"))
    }
    # A batch that the updater finds accepted and not yet published is sent again, and extracted twice.
    assert handled["accepted"] == handled["applied"] == 60 <= handled["extracted"]
    assert float(metrics["scheduler"]["newsweave_mining_seconds_count"]) >= 1
