import copy
from typing import Annotated

import pytest
import typer

from newsweave import Client
from newsweave.client import graph
from newsweave_services.cli import app
from tests.promise import answers, breaks, declared, read

RELEASED = read()
IN_PYTHON = ("module", "attributes", "settings", "class", "method")


def released(*kinds):
    return {subject: parts for subject, parts in RELEASED.items() if subject.split()[0] in kinds}


def python_breaks():
    paths = [subject.removeprefix("class ") for subject in released("class")]
    return breaks(released(*IN_PYTHON), declared.python(paths))


def test_commands_and_flags():
    assert breaks(released("command"), declared.commands(app)) == []


def test_routes_and_their_parameters(client):
    assert breaks(released("route"), declared.routes(client)) == []


def test_settings_and_the_python_interface():
    assert python_breaks() == []


def test_printed_json_redis_keys_and_metrics(client, rule_model, tmp_path):
    offered = answers.of_a_running_system(client, rule_model, tmp_path) | declared.counters()
    rest = RELEASED.keys() - released("command", "route", *IN_PYTHON)
    assert breaks({subject: RELEASED[subject] for subject in rest}, offered) == []


def why_without_a_limit(
    first: str, second: str, as_json: Annotated[bool, typer.Option("--json")] = False
): ...


def why_with_more(
    first: str,
    second: str,
    limit: int = 0,
    as_json: Annotated[bool, typer.Option("--json")] = False,
    since: str = "",
): ...


@pytest.mark.parametrize(
    ("why", "found"),
    [(why_without_a_limit, ["command newsweave why has lost --limit."]), (why_with_more, [])],
)
def test_removing_a_flag_breaks_the_promise_and_adding_one_does_not(why, found):
    changed = copy.copy(app)
    changed.registered_groups = list(app.registered_groups)
    family = typer.Typer()
    family.command("why")(why)
    changed.add_typer(family)
    assert breaks(released("command"), declared.commands(changed)) == found


def test_so_does_a_new_required_argument_or_a_result_that_moves(monkeypatch):
    def aliases(self, name: str, language: str) -> list[str]: ...

    monkeypatch.setattr(Client, "aliases", aliases)
    assert python_breaks() == ["method newsweave.client.Client.aliases now needs language."]
    monkeypatch.undo()
    monkeypatch.setattr(graph.Link, "__module__", "newsweave.elsewhere")
    monkeypatch.delattr(graph, "Link")
    assert "class newsweave.client.graph.Link is gone." in python_breaks()
