"""Commands: curate."""

import typer

app = typer.Typer()
