import os
import sys

import pytest

from tests import report
from tests.support.figures import Figure

HEAD = '''"""A module."""
import os
from tests.support import needs
from tests.support.figures import Figure


def measure():
    '''
MODULES = {
    "absent": "yield Figure('first', 1); needs.data('news/absent.jsonl')",
    "crashes": "yield Figure('first', 1 / 0)",
    "dies": "yield Figure('recall', 0.1, at_least=0.5); os.kill(os.getpid(), 9)",
    "empty": "yield from ()",
    "meets": "yield Figure('recall', 0.9, at_least=0.5)",
    "misses": "yield Figure('recall', 0.4, at_least=0.5)",
    "undefined": "yield Figure('recall', float('nan'))",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    for suite in ("evaluation", "benchmarks"):
        (tmp_path / "made" / suite).mkdir(parents=True)
        for name, body in MODULES.items():
            (tmp_path / "made" / suite / f"{name}.py").write_text(HEAD + body)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    yield lambda *arguments: (report.main(*arguments, parent="made"), capfd.readouterr().out)
    for name in ("made", "made.evaluation", "made.benchmarks"):
        sys.modules.pop(name, None)


def test_every_module_runs_and_each_failure_is_listed_with_its_cause(run):
    code, out = run("evaluation")
    assert code == 1
    assert "Figures measured: 4. Goals missed: 2." in out
    for line in (
        "MISSED  dies: recall 0.1 >= 0.5",
        "MISSED  misses: recall 0.4 >= 0.5",
        "NOT MEASURED  absent: the public data set news/absent.jsonl is not in",
        "NOT MEASURED  crashes: it crashed with ZeroDivisionError",
        "NOT MEASURED  dies: its process ended with SIGKILL",
        "NOT MEASURED  empty: it gave no figure",
        "NOT MEASURED  undefined: recall is not a number",
    ):
        assert line in out


@pytest.mark.parametrize(
    ("suite", "module", "code"),
    [
        ("evaluation", "meets", 0),
        ("evaluation", "misses", 1),
        ("evaluation", "mistyped", 2),
        ("benchmarks", "misses", 0),
        ("benchmarks", "absent", 1),
    ],
)
def test_the_exit_status(run, suite, module, code):
    assert run(suite, module)[0] == code


def test_rounding_never_makes_a_miss_look_like_its_goal():
    assert str(Figure("caught", 94.996, at_least=95)).split() == ["caught", "94.996", ">=", "95", "MISSED"]
    assert str(Figure("share", 3, at_least=1, at_most=2)).split()[2:] == [">=", "1,", "<=", "2", "MISSED"]
