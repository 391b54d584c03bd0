PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint

# Install into .venv, and check the whole catalogue. Only the install uses the network.
run: .venv/installed
	$(BIN)/pfetool --offline check

test: .venv/installed-dev
	$(BIN)/python -m pytest -q -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[plot]"
	$(BIN)/python -m compileall -q pfetool plugins
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	touch $@
