"""`newsweave run STAGE` in processes forked after the imports, so that a restart is cheap."""

import multiprocessing
import os
import signal
import time
from pathlib import Path
from unittest import mock

from spacy.language import Language

from newsweave.store import Store, connection
from newsweave_services.cli import main
from newsweave_services.stages.scheduler import saved

POISON = "hemlock"
# While the data folder has a file of this name, a scheduler dies in the middle of saving its index.
DIE_WHILE_SAVING = "die-while-saving"
CRASHING_COMPONENT = "crash_on_poison"

# Where `apply` looks for what it has already counted of an article.
_GUARD = "local old, outcome = current[article], nil"

forks = multiprocessing.get_context("forkserver")
forks.set_forkserver_preload(
    [
        __name__,
        "spacy.lang.xx",
        "newsweave.bus.kafka",
        "newsweave_services.api.server",
        "newsweave_services.stages.crawler",
        "newsweave_services.stages.extractor",
        "newsweave_services.stages.scheduler",
    ]
)


@Language.component(CRASHING_COMPONENT)
def _crash_on_poison(doc):
    if POISON in doc.text:
        os.kill(os.getpid(), signal.SIGKILL)
    return doc


def without_the_guard():
    """A patch under which the store counts a record every time that it is applied."""
    version, code = connection._library()
    assert code.count(_GUARD) == 1, "The guard has moved."
    broken = code.replace(_GUARD, "local old, outcome = nil, nil").replace(version, "unguarded")
    return mock.patch.object(connection, "_library", return_value=("unguarded", broken))


def start(stage, settings, log, *, guard=True, clock_shift=None):
    """`clock_shift` is a shared number of seconds that is added to the store's clock."""
    process = forks.Process(target=_run, args=(stage, settings.environment(), log, guard, clock_shift))
    process.start()
    return process


def shifted_clock(shift):
    """A patch under which every store takes its time from `shift`."""
    return mock.patch.object(Store.__init__, "__defaults__", (lambda: time.time() + shift.value,))


def _run(stage, environment, log, guard, clock_shift):
    with log.open("ab") as output:
        os.dup2(output.fileno(), 2)
    for name in [name for name in os.environ if name.startswith("NEWSWEAVE_")]:
        del os.environ[name]
    os.environ.update(
        environment, NEWSWEAVE_CONFIG=os.devnull, NEWSWEAVE_PORT="0", NEWSWEAVE_METRICS_PORT="0"
    )
    if not guard:
        without_the_guard().start()
    if clock_shift is not None:
        shifted_clock(clock_shift).start()
    _dying_while_saving(Path(environment["NEWSWEAVE_DATA_DIR"], DIE_WHILE_SAVING)).start()
    main(["run", stage])


def _dying_while_saving(sign):
    write = saved._Summing.write

    def half(self, content):
        if sign.exists():
            write(self, bytes(content)[: len(bytes(content)) // 2])
            self._file.flush()
            os.kill(os.getpid(), signal.SIGKILL)
        return write(self, content)

    return mock.patch.object(saved._Summing, "write", half)
