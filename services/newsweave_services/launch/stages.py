"""Running a stage by its name."""

import importlib
import threading

from newsweave.settings import Settings
from newsweave_services.runtime.lifecycle import Stage, keep_running


def serve(stage: Stage, settings: Settings, stop: threading.Event) -> None:
    """Run a stage until `stop` is set. Only that stage's libraries are loaded."""
    module = "newsweave_services.api" if stage is Stage.API else f"newsweave_services.stages.{stage}"
    keep_running(stage, lambda: importlib.import_module(module).run(settings, stop), settings, stop)
