"""Commands: extract."""

import typer

app = typer.Typer()
