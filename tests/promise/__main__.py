"""Writes `released.txt` from the code that is checked out."""

import tempfile
from pathlib import Path

from newsweave import Client, Settings
from newsweave_services.cli import app
from tests.promise import answers, declared, write
from tests.support.invented import write_model

with tempfile.TemporaryDirectory() as name, Client(Settings(data_dir=name)) as client:
    folder = Path(name)
    running = answers.of_a_running_system(client, write_model(folder / "model"), folder)
    write(
        declared.commands(app) | declared.routes(client) | declared.python() | declared.counters() | running
    )
