"""Commands: communities."""

import typer

app = typer.Typer()
