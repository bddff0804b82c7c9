PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test faults fuzz lint licences oldest generated benchmarks

run: $(VENV)/.app
	@$(BIN)/altbot af arrhenius ea=0.7 tuse=30 tstress=100
	@echo
	@$(BIN)/altbot start

test: $(VENV)/.test
	$(BIN)/pytest -q -n auto --dist loadgroup -m "not slow"

faults: $(VENV)/.test
	$(BIN)/pytest -q -m slow

fuzz: $(VENV)/.test
	$(BIN)/python -m benchmarks.fuzz_readers 300

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

licences: $(VENV)/.lint
	$(BIN)/python .ci/licences.py

# The tests again, on the oldest versions that pyproject.toml allows.
oldest: $(VENV)/.lint
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-oldest
	$(BIN)/uv pip install --quiet --python .venv-oldest --resolution lowest-direct -e ".[test]"
	PATH="$$PATH:$(abspath $(BIN))" .venv-oldest/bin/pytest -q -n auto --dist loadgroup -m "not slow" --ignore tests/test_deploy.py

generated: $(VENV)/.app
	$(BIN)/altbot manifest > deploy/slack-manifest.json
	$(BIN)/python -m bot.documents.reference > docs/commands.md

benchmarks: $(VENV)/.test
	$(BIN)/python -m benchmarks.commands
	$(BIN)/python -m benchmarks.load
	$(BIN)/python -m benchmarks.history
	$(BIN)/python -m benchmarks.charts

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "altbot needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.app: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV). This takes a minute, once."
	@$(PIP) -e .
	@touch $@

$(VENV)/.test: pyproject.toml | $(BIN)/python
	$(PIP) -e ".[test]"
	@touch $@ $(VENV)/.app

$(VENV)/.lint: pyproject.toml | $(BIN)/python
	$(PIP) -e ".[test,lint]"
	@touch $@ $(VENV)/.test $(VENV)/.app
