PYTHON ?= python3
VENV ?= .venv
MARKS ?= not slow and not thorough
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run test test-all results lint bench bench-rivals bench-jobs docs diagrams site

run: $(VENV)/installed
	$(BIN)/bayes-barents run --out inference_runs/out

test: $(VENV)/installed-test
	$(BIN)/python -m pytest -n 2 -m "$(MARKS)" --durations=10

test-all: $(VENV)/installed-test
	$(BIN)/python -m pytest -n 2

results: $(VENV)/installed-bench
	$(BIN)/python inference_runs/results.py $(MODEL)

lint: $(VENV)/installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/installed
	$(BIN)/python tests/benchmarks/against_release.py

bench-rivals: $(VENV)/installed-bench
	$(BIN)/python tests/benchmarks/samplers.py

JOBS := more_years advice_and_peels captool_and_bridge extension yield_grid strategy_grid \
	movement_year reading stox_bootstrap

bench-jobs: $(VENV)/installed
	for job in $(JOBS); do echo "== $$job"; $(BIN)/python tests/benchmarks/$$job.py || exit; done

docs: $(VENV)/installed
	$(BIN)/python docs/generate.py
	$(BIN)/python inference_runs/results.py --pages

DIAGRAM_STYLE := -Gbgcolor=white -Gpad=0.15 -Gnodesep=0.3 -Granksep=0.4 \
	-Nshape=box -Nstyle=rounded,filled -Nfillcolor="\#e3eef8" -Ncolor="\#33577a" -Nmargin=0.15,0.07 \
	-Nfontname=Helvetica -Nfontsize=11 -Efontname=Helvetica -Efontsize=10 -Ecolor="\#444444" -Earrowsize=0.7

diagrams:
	for source in docs/diagrams/*.dot; do dot -Tsvg $(DIAGRAM_STYLE) $$source -o $${source%.dot}.svg || exit; done

site: $(VENV)/installed-docs
	PYTHONPATH=docs $(BIN)/zensical build --strict --clean

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -e .
	touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) -e ".[$*]"
	touch $@
