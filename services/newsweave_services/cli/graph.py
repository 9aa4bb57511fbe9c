"""Commands: graph."""

import typer

app = typer.Typer()
