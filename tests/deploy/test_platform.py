import subprocess
import sys
from pathlib import Path

import pytest

from deploy.check_platform import obstacle, this_machine
from tests.support import needs

ROOT = Path(__file__).resolve().parents[2]
DEBIAN = {"python": (3, 11), "build": "CPython", "system": "Linux", "machine": "x86_64", "release": "2.36"}
MAC = {"system": "Darwin", "machine": "arm64", "release": "14.5"}


@pytest.mark.parametrize("changes", [{}, MAC, {"python": (3, 14), "machine": "aarch64", "release": "2.28"}])
def test_platforms_that_have_wheels_pass(changes):
    assert obstacle(**DEBIAN | changes) is None


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"python": (3, 10)}, "3.11 to 3.14, and this is CPython 3.10"),
        ({"python": (3, 15)}, "this is CPython 3.15"),
        ({"build": "free-threaded CPython"}, "free-threaded"),
        (MAC | {"machine": "x86_64"}, "Intel Macs"),
        (MAC | {"release": "11.7"}, "macOS 12"),
        ({"release": ""}, "Alpine"),
        ({"release": "2.17"}, "has glibc 2.17"),
        ({"machine": "armv7l"}, "armv7l"),
        ({"system": "Windows"}, "WSL"),
    ],
)
def test_the_others_are_told_why_not(changes, said):
    assert said in obstacle(**DEBIAN | changes)


def test_this_machine_is_read_correctly():
    python, build, _, _, release = this_machine()
    assert (python, build) == (sys.version_info[:2], "CPython")
    assert release[0].isdigit()


def test_the_first_make_checks_the_platform_and_says_what_it_is_doing_before_it_installs():
    command = [needs.program("make", purpose="the Makefile"), "--dry-run", "--always-make", "demo"]
    steps = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    order = [
        steps.index(step) for step in ("check_platform", "-m venv", "Installing", "pip install", " demo")
    ]
    assert order == sorted(order)
    assert "--quiet" not in steps
