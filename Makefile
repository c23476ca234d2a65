# Each target builds the environment that it needs, from Python 3.11 to 3.14 alone. For Windows, see the README.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check

.PHONY: demo test lint wheel

demo: $(VENV)/.product
	@$(BIN)/timetable demo

# More processes than cores do no harm: many tests wait for a server or a browser.
PYTEST_ARGS ?= --numprocesses 3 --dist loadgroup

# The tests start hundreds of processes, which may be forbidden to keep their bytecode.
test: $(VENV)/.dev
	@$(BIN)/python -m compileall -q flows pipeline migrations
	$(BIN)/pytest $(PYTEST_ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: $(BIN)/python
	$(PIP) wheel --no-deps --wheel-dir dist .

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "Python 3.11 to 3.14 is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV), once. This takes a minute or two."
	@$(PIP) install --editable .
	@touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV), with the test tools, once. This takes a few minutes."
	@$(PIP) install --editable '.[dev]'
	@touch $@ $(VENV)/.product
