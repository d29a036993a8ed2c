PYTHON ?= python3
VENV ?= .venv
MARKS ?= not slow and not thorough
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run test test-all calibrate lint bench docs site

run: $(VENV)/installed
	$(BIN)/bayes-barents run --out inference_runs/out

test: $(VENV)/installed-test
	$(BIN)/python -m pytest -n 2 -m "$(MARKS)" --durations=10

test-all: $(VENV)/installed-test
	$(BIN)/python -m pytest -n 2

calibrate: $(VENV)/installed
	$(BIN)/python inference_runs/calibration.py

lint: $(VENV)/installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/installed-bench
	$(BIN)/python tests/benchmarks/whole_run.py
	$(BIN)/python tests/benchmarks/samplers.py
	$(BIN)/python tests/benchmarks/simulators.py
	$(BIN)/python tests/benchmarks/more_years.py
	$(BIN)/python tests/benchmarks/advice_and_peels.py
	$(BIN)/python tests/benchmarks/captool_and_bridge.py
	$(BIN)/python tests/benchmarks/extension.py
	$(BIN)/python tests/benchmarks/yield_grid.py
	$(BIN)/python tests/benchmarks/strategy_grid.py
	$(BIN)/python tests/benchmarks/movement_year.py
	$(BIN)/python tests/benchmarks/reading.py
	$(BIN)/python tests/benchmarks/stox_bootstrap.py

docs: $(VENV)/installed
	$(BIN)/python docs/generate.py

site: $(VENV)/installed-docs
	$(BIN)/zensical build --strict --clean

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -e .
	touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) -e ".[$*]"
	touch $@
