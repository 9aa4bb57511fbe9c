"""From a command's context to its settings and its client."""

import os
from typing import Any

import typer

from newsweave.client import Client
from newsweave.settings import Settings


def settings_of(context: typer.Context, **flags: Any) -> Settings:
    """The settings, with the global flags and this command's own on top."""
    given = context.obj | flags
    config = given.pop("config")
    return Settings.load({**os.environ, "NEWSWEAVE_CONFIG": str(config)} if config else os.environ, **given)


def client_of(context: typer.Context, **flags: Any) -> Client:
    """A client that is closed when the command ends."""
    return context.with_resource(Client(settings_of(context, **flags)))
