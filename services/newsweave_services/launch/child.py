"""A stage under the supervisor: `python -m newsweave_services.launch.child STAGE`.

Its standard input is a socket to the supervisor. The end of that input means "stop", so no stage outlives a
supervisor that was killed. An error that a restart would not cure is sent back over it.
"""

import os
import sys
import threading
from contextlib import suppress

from newsweave.errors import NewsweaveError
from newsweave.settings import Settings
from newsweave_services.launch.stages import serve
from newsweave_services.runtime.lifecycle import Stage, logging_as, stop_on_signals

_LIFELINE = 0


def main(stage: Stage) -> None:
    settings = Settings.load()
    with logging_as(stage, settings), stop_on_signals() as stop:

        def stop_with_the_supervisor() -> None:
            with suppress(OSError):
                os.read(_LIFELINE, 1)
            stop.set()

        threading.Thread(target=stop_with_the_supervisor, name="lifeline", daemon=True).start()
        try:
            serve(stage, settings, stop)
        except NewsweaveError as error:
            os.write(_LIFELINE, str(error).encode(errors="replace"))
            sys.exit(1)


if __name__ == "__main__":
    main(Stage(sys.argv[1]))
