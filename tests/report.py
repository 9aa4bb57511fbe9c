"""Prints measured figures: `python -m tests.report evaluation|benchmarks [MODULE...]`."""

import importlib
import pkgutil
import sys

import pytest


def main(suite, *chosen):
    package = importlib.import_module(f"tests.{suite}")
    missed = 0
    for name in chosen or [module.name for module in pkgutil.iter_modules(package.__path__)]:
        module = importlib.import_module(f"tests.{suite}.{name}")
        if not hasattr(module, "measure"):
            continue
        print(f"\n{name}: {module.__doc__.splitlines()[0]}", flush=True)
        try:
            for figure in module.measure():
                print(f"  {figure}", flush=True)
                missed += not figure.met()
        except pytest.skip.Exception as reason:
            print(f"  skipped: {reason}")
    print(f"\n{missed} goals missed")
    # Quality is repeatable, so a miss fails. Speed depends on the machine, and is only reported.
    return 1 if missed and suite == "evaluation" else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
