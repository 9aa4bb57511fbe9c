# Every target makes the virtual environment first. PYTHON names the interpreter to make it with.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo install test lint eval bench faults

demo: install
	$(BIN)/newsweave demo

install: .venv/installed

# Much of the time goes in waiting for servers and processes, so three workers pay even on two cores.
WORKERS ?= 3
test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses $(WORKERS) --dist loadgroup --no-loadscope-reorder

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
	@$(if $(ANYWAY),true,$(PYTHON) deploy/check_platform.py)
	@echo "Making a virtual environment in .venv."
	@$(PYTHON) -m venv .venv

INSTALLING := Installing newsweave and its libraries into .venv. The first time, this takes a minute or two.
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --constraint constraints.txt --editable

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "$(INSTALLING)"
	$(INSTALL) .
	@touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	@echo "$(INSTALLING)"
	$(INSTALL) '.[$*]'
	@touch $@ .venv/installed
