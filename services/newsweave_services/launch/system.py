"""The whole system on one machine, as `up` and `demo` run it."""

import fcntl
import hashlib
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from newsweave.client import Client
from newsweave.errors import BadInput, Unavailable
from newsweave.settings import Settings
from newsweave_services.launch.ports import with_a_free_port
from newsweave_services.runtime.lifecycle import Stage
from newsweave_services.runtime.supervisor import Supervisor

WINDOW_DAYS = 30

# Feeds trickle, so memory matters more here than the last of the speed.
_MOST_EXTRACTORS = 4
_TEND_SECONDS = 0.2


class System:
    """Holds a data folder for one `up`. Checks what can be checked before anything starts."""

    def __init__(self, settings: Settings, folder: Path) -> None:
        self.settings = with_a_free_port(settings)
        self._metrics = folder / "metrics"

    def run(self, client: Client, stop: threading.Event, meanwhile: Callable[[], None]) -> None:
        """Run every stage until `stop` is set, and call `meanwhile` several times a second."""
        shutil.rmtree(self._metrics, ignore_errors=True)
        self._metrics.mkdir()
        supervisor = Supervisor(self.settings, _MOST_EXTRACTORS, PROMETHEUS_MULTIPROC_DIR=str(self._metrics))
        with closing(supervisor):
            for stage in Stage:
                supervisor.start(stage)
            while not stop.wait(_TEND_SECONDS):
                supervisor.tend()
                with suppress(Unavailable):  # The stages report it.
                    client.store.server.revive()
                    meanwhile()


@contextmanager
def only_system(settings: Settings, command: str) -> Iterator[System]:
    """Refuses if this folder's data set is already being run. The kernel drops the lock of one that died."""
    data = Path(settings.data_dir).expanduser().resolve()
    server = f"-{hashlib.sha256(settings.redis_url.encode()).hexdigest()[:8]}" if settings.redis_url else ""
    folder = data / f"up{server}"
    try:
        data.mkdir(parents=True, exist_ok=True, mode=0o700)
        folder.mkdir(exist_ok=True)
        lock = (folder / "lock").open("ab")
    except OSError as error:
        raise Unavailable(
            f"The data folder {data} cannot be used ({error.strerror}); set NEWSWEAVE_DATA_DIR."
        ) from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BadInput(
                f"`newsweave {command}` is already running on {data}; stop it first, "
                "or give this one another folder with --data-dir or NEWSWEAVE_DATA_DIR."
            ) from None
        yield System(settings, folder)
