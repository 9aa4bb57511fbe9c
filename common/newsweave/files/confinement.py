"""Running a converter in a process of its own, under a cap on memory and time.

A few kilobytes of PDF or of a workbook can ask for gigabytes, in native code that no check here can reach.
The file is the child's standard input, and it answers with a line of JSON for each value.
"""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any, cast

from newsweave.errors import BadInput
from newsweave.files.converters import CONVERTERS, plain
from newsweave.files.streams import MAX_DOCUMENT_BYTES, Allowance

# Each cap grows with the file, by so much for every megabyte.
MEMORY_MB, MEMORY_MB_PER_MB = 768, 20
CPU_SECONDS, CPU_SECONDS_PER_MB = 15, 3

# A library that runs out of memory may hang, using no processor. So the clock has a cap too.
_CLOCK_FACTOR = 4
# Pools of threads and memory reserve too much, and a backtrace needs memory when there is none.
_ENVIRONMENT = {"ARROW_DEFAULT_MEMORY_POOL": "system", "OPENBLAS_NUM_THREADS": "1", "RUST_BACKTRACE": "0"}
_CHILD = "from newsweave.files.confinement import serve; serve()"


def converted(kind: str, file: IO[bytes], allowance: Allowance) -> Iterator[Any]:
    """The values that `CONVERTERS[kind]` gives for a file on disk. Raises `BadInput`."""
    megabytes = os.fstat(file.fileno()).st_size // 2**20
    memory, seconds = MEMORY_MB + MEMORY_MB_PER_MB * megabytes, CPU_SECONDS + CPU_SECONDS_PER_MB * megabytes
    # -P keeps modules in the user's folder from being imported.
    command = [sys.executable, "-P", "-c", _CHILD, kind, str(memory), str(seconds)]
    with subprocess.Popen(
        command,
        stdin=file,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ENVIRONMENT,
        start_new_session=True,
    ) as child:
        try:
            yield from _answers(kind, cast(IO[bytes], child.stdout), allowance)
            status = child.wait()
        finally:
            child.kill()
    if -status in (signal.SIGXCPU, signal.SIGALRM):
        raise BadInput(f"The {kind} takes longer to read than the limit of {seconds} seconds.")
    if status:
        raise BadInput(f"The {kind} is damaged, or needs more than the limit of {memory:,} MB of memory.")


def _answers(kind: str, pipe: IO[bytes], allowance: Allowance) -> Iterator[Any]:
    while (line := pipe.readline(MAX_DOCUMENT_BYTES)).endswith(b"\n"):
        allowance.stream(len(line))
        value, failure = json.loads(line)
        if failure:
            raise BadInput(failure)
        yield value
    if len(line) == MAX_DOCUMENT_BYTES:
        raise BadInput(f"The {kind} has more text than the limit of {MAX_DOCUMENT_BYTES // 2**20} MB.")


def serve() -> None:
    """The child's side."""
    import resource

    kind, memory, seconds = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    caps = {resource.RLIMIT_DATA: memory * 2**20, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
    for which, cap in caps.items():
        # The system's own limit may be lower already.
        with suppress(ValueError, OSError):
            resource.setrlimit(which, (cap, resource.getrlimit(which)[1]))
    sys.stdin.buffer.seek(0)
    try:
        signal.alarm(_CLOCK_FACTOR * seconds)
        for value in CONVERTERS[kind](sys.stdin.buffer):
            # Waiting for the parent to read does not count.
            signal.alarm(0)
            print(json.dumps([value, ""], default=plain))
            signal.alarm(_CLOCK_FACTOR * seconds)
    except BadInput as error:
        print(json.dumps([None, str(error)]))
    except MemoryError:
        raise
    except Exception:  # Each library has errors of its own, and a damaged file brings out others.
        print(json.dumps([None, f"The {kind} is damaged or cut off."]))
    signal.alarm(0)
