# Every target makes the virtual environment first. PYTHON names the interpreter to make it with.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo install test lint eval bench faults

demo: install
	$(BIN)/newsweave demo

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/python -m pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# ONLY names modules of tests/evaluation or tests/benchmarks: make bench ONLY="updater cores"
eval: .venv/installed-dev,eval
	$(BIN)/python -m tests.report evaluation $(ONLY)

bench: .venv/installed-dev
	$(BIN)/python -m tests.report benchmarks $(ONLY)

faults: .venv/installed-dev
	$(BIN)/python -m tests.faults

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "newsweave needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	@touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[$*]'
	@touch $@ .venv/installed
