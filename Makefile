# Each target sets up what it needs in .venv, from Python 3.11 or later. `make test PYTHON=python3.12` picks another.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-lowest lint

demo: $(VENV)/installed
	$(BIN)/expcalc check examples/*.exc

test: $(VENV)/installed-dev
	$(BIN)/python -m pytest --quiet --numprocesses auto --maxprocesses 4

# The tests on the lowest versions that pyproject.toml allows. `make test-lowest TESTS=tests/analysis` runs only some.
test-lowest: $(VENV)/lowest/installed
	$(VENV)/lowest/bin/python -m pytest --quiet $(or $(TESTS),--numprocesses auto --maxprocesses 4)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "expcalc needs Python 3.11 or later")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/installed

# pip cannot choose the lowest versions, so uv does. The test tools declare none, and come at their newest.
$(VENV)/lowest/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(@D)
	$(BIN)/uv pip install --quiet --python $(@D) --resolution lowest-direct --editable '.[plot]'
	$(BIN)/uv pip install --quiet --python $(@D) hypothesis pytest pytest-xdist
	@touch $@
