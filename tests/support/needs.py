"""What a test needs from the machine, and what happens without it."""

import os
import shutil
from pathlib import Path

import pytest

DATA = Path(os.environ.get("SHARED_DATA") or Path(__file__).resolve().parents[3] / "shared" / "data")


def program(*names, purpose):
    """The path of the first program found. Without one the test is skipped; under CI it fails."""
    for name in names:
        if path := shutil.which(name):
            return path
    reason = f"{names[0]} is not installed, and is needed for {purpose}"
    if os.environ.get("CI"):
        pytest.fail(reason)
    return pytest.skip(reason)


def data(relative):
    """A file of the public data sets, which are not part of the repository."""
    path = DATA / relative
    if not path.exists():
        pytest.skip(f"the public data set {relative} is not in {DATA} (SHARED_DATA)")
    return path
