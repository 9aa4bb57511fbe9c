"""Commands: feeds."""

import typer

app = typer.Typer()
