"""Commands: namesakes."""

import typer

app = typer.Typer()
