"""Says why the pinned libraries will not install here, before pip spends minutes finding out.

make runs it with whichever Python it was given, so it keeps to what Python 3.6 can read.
"""

import platform
import sys
import sysconfig

OLDEST, NEWEST = (3, 11), (3, 14)
CONTAINER = "Run it in the container instead: see docs/deployment.md."


def obstacle(python, build, system, machine, release):
    """`release` is the version of glibc on Linux, empty if it has none, and that of the system on macOS."""
    version = tuple(int(part) for part in release.split(".")[:2] if part.isdigit())
    if not OLDEST <= python <= NEWEST or build != "CPython":
        wanted = "newsweave needs CPython {}.{} to {}.{}".format(*OLDEST, *NEWEST)
        return f"{wanted}, and this is {build} {python[0]}.{python[1]}. Name another: make PYTHON=python3.13"
    if system == "Darwin" and machine != "arm64":
        return (
            "Numba, which newsweave needs, has no build for Intel Macs. On Apple silicon, name a Python "
            f"that was built for it. Otherwise: {CONTAINER}"
        )
    if system == "Darwin":
        return f"newsweave needs macOS 12 or later. {CONTAINER}" if version < (12,) else None
    if system != "Linux":
        return f"newsweave runs on Linux and macOS, and this is {system}. On Windows, use WSL 2."
    if machine not in ("x86_64", "aarch64"):
        return f"newsweave needs an x86-64 or a 64-bit ARM processor, and this is {machine}."
    if version < (2, 28):
        found = f"glibc {release}" if release else "another C library, as Alpine does"
        return f"newsweave needs glibc 2.28 or later, and this Linux has {found}. {CONTAINER}"
    return None


def this_machine():
    threads = "free-threaded " if sysconfig.get_config_var("Py_GIL_DISABLED") else ""
    library, release = platform.libc_ver()
    release = platform.mac_ver()[0] or (release if library == "glibc" else "")
    build = threads + platform.python_implementation()
    return sys.version_info[:2], build, platform.system(), platform.machine(), release


if __name__ == "__main__":
    found = obstacle(*this_machine())
    sys.exit(found and f"{found}\nTo try all the same, add ANYWAY=1 to the make command.")
