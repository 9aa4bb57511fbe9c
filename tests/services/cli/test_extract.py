import json

import pytest

from tests.support.commands import Commands
from tests.support.extraction import settings

TEXT = "  😀 On Monday we met Jose\u0301 Vance.\r\n\r\nMr Vance runs Kestrel Bank."


@pytest.fixture
def cli(tmp_path):
    """With no server behind it."""
    return Commands(settings(data_dir=str(tmp_path / "data")))


@pytest.fixture
def news(tmp_path):
    path = tmp_path / "news.jsonl"
    rows = [
        json.dumps({"id": "a", "title": "Why Vance stays on", "text": TEXT}),
        "{broken",
        '{"text": "it rained."}',
    ]
    path.write_text("\n".join(rows))
    return path


def test_offsets_point_into_the_text_as_given_and_nothing_is_stored(cli, news, tmp_path):
    result = cli("extract", news, "--json")
    first, second = result.json
    assert first["id"] == "a"
    assert [(m["text"], TEXT[m["start"] : m["end"]], m["type"], m["entity"]) for m in first["mentions"]] == [
        ("Jose\u0301 Vance", "Jose\u0301 Vance", "person", "person:jose-vance"),
        ("Vance", "Vance", "person", "person:jose-vance"),
        ("Kestrel Bank", "Kestrel Bank", "org", "org:kestrel-bank"),
    ]
    assert [(m["text"], m["start"]) for m in first["headline"]] == [("Vance", 4)]
    assert second["id"]
    assert second["mentions"] == []
    assert "news.jsonl, line 2" in result.err
    assert not (tmp_path / "data").exists()


def test_the_table_has_a_row_for_each_entity(cli, news):
    lines = cli("extract", news, "--limit", 1).out.splitlines()
    assert [line.split()[:2] for line in lines if ":" in line] == [
        ["person:jose-vance", "3"],
        ["org:kestrel-bank", "1"],
    ]
    assert "No names." not in lines


def test_a_file_with_nothing_readable_is_a_failure(cli, news):
    news.write_text('{"text": 5, "broken\n')
    result = cli("extract", news, "--json")
    assert (result.code, result.out) == (1, "")
    assert "news.jsonl" in result.err
