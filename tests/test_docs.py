"""The manual names nothing that is gone, and leaves out no setting or command."""

import re
from pathlib import Path

import pytest
import typer

from newsweave.settings import Settings
from newsweave_services.cli import app

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = typer.main.get_command(app)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_use_real_commands_and_options(page):
    for line in re.findall(r"^newsweave ([a-z][^#|&\n]*)", page.read_text(encoding="utf-8"), re.MULTILINE):
        command, words = COMMANDS, line.split()
        if words[0] == "watches":
            continue
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        options = {name for each in command.params for name in (*each.opts, *each.secondary_opts)}
        assert set(re.findall(r"(?<![\w-])--[a-z-]+", line)) <= options | {"--help"}, line


def test_every_setting_and_command_is_in_the_manual():
    settings, usage = (
        (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("settings.md", "usage.md")
    )
    assert [name for name in Settings.__struct_fields__ if f"`{name}`" not in settings] == []
    assert [name for name in COMMANDS.commands if f"`{name}`" not in usage] == []
