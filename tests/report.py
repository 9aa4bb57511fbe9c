"""Prints measured figures: `python -m tests.report evaluation|benchmarks [MODULE...]`.

It fails if any module could not measure what it should, and if a goal of quality is missed.
"""

import importlib
import json
import math
import pkgutil
import signal
import subprocess
import sys
import tempfile
import traceback
from dataclasses import asdict, dataclass, field
from pathlib import Path

# Speed depends on the machine, so a goal missed there is shown and fails nothing.
_ONLY_SHOWN = "benchmarks"
_ONE_MODULE = "import sys, tests.report; tests.report.measure(*sys.argv[1:])"


@dataclass
class Outcome:
    figures: int = 0
    missed: list[str] = field(default_factory=list)
    unmeasured: list[str] = field(default_factory=list)


def main(suite, *chosen, parent="tests"):
    package = importlib.import_module(f"{parent}.{suite}")
    sources = {each.name: _source(each) for each in pkgutil.iter_modules(package.__path__)}
    modules = {name: source for name, source in sources.items() if "def measure(" in source}
    if unknown := [name for name in chosen if name not in modules]:
        print(f"There is no module {unknown[0]} in {suite}; choose from {', '.join(modules)}.")
        return 2
    usual = [name for name in modules if "ONLY_BY_NAME = True" not in modules[name]]
    outcomes = {name: _apart(f"{package.__name__}.{name}") for name in chosen or usual}
    missed = [f"{name}: {goal}" for name, outcome in outcomes.items() for goal in outcome.missed]
    unmeasured = [f"{name}: {why}" for name, outcome in outcomes.items() for why in outcome.unmeasured]
    figures = sum(outcome.figures for outcome in outcomes.values())
    print(f"\nFigures measured: {figures}. Goals missed: {len(missed)}.")
    for heading, lines in (("MISSED", missed), ("NOT MEASURED", unmeasured)):
        for line in lines:
            print(f"{heading}  {line}")
    return int(bool(unmeasured or not figures or (missed and suite != _ONLY_SHOWN)))


def measure(name, file):
    """Print one module's figures, and keep its outcome so far in a file."""
    import pytest

    outcome = Outcome()
    try:
        module = importlib.import_module(name)
        print(f"\n{name.rpartition('.')[2]}: {module.__doc__.splitlines()[0]}", flush=True)
        for figure in module.measure():
            print(f"  {figure}", flush=True)
            if math.isnan(figure.value):
                outcome.unmeasured.append(f"{figure.name} is not a number")
                continue
            outcome.figures += 1
            if not figure.met():
                outcome.missed.append(" ".join(str(figure).replace("MISSED", "").split()))
            Path(file).write_text(json.dumps(asdict(outcome)))
    except (pytest.skip.Exception, pytest.fail.Exception) as reason:
        outcome.unmeasured.append(str(reason))
    except Exception as error:
        traceback.print_exc()
        outcome.unmeasured.append(f"it crashed with {type(error).__name__}: {error}".splitlines()[0])
    Path(file).write_text(json.dumps(asdict(outcome)))


def _source(module):
    """Read and not imported, so that a module which cannot be imported is still run and reported."""
    return Path(module.module_finder.find_spec(module.name).origin).read_text("utf-8")


def _apart(name):
    """In a process of its own, so that neither its death nor its memory touches the others."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "outcome.json")
        code = subprocess.run([sys.executable, "-c", _ONE_MODULE, name, file]).returncode
        outcome = Outcome(**json.loads(file.read_text())) if file.exists() else Outcome()
    if code:
        end = signal.Signals(-code).name if code < 0 else f"status {code}"
        outcome.unmeasured.append(f"its process ended with {end}")
    if not outcome.figures and not outcome.unmeasured:
        outcome.unmeasured.append("it gave no figure")
    return outcome


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
