"""Commands: processes."""

import typer

app = typer.Typer()
