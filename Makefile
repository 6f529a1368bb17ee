PYTHON ?= python3
ARGS ?=
FLOORS ?= .venv-floors
BIN := .venv/bin
TESTS := -m pytest --numprocesses auto --dist loadfile --no-loadscope-reorder

# This `snakemake` lets `--config n=...` through: see src/sparsedep/cli/launcher.py.
LAUNCHER := printf '\#!/bin/sh\nexec "$$(dirname "$$0")/python" -P -m sparsedep.cli.launcher "$$@"\n'

.PHONY: study quick extensions test floors lint environment floors-environment pins runs graph

study: environment
	$(BIN)/sparsedep study $(ARGS)

quick: environment
	$(BIN)/sparsedep study $(ARGS) --configfile config/quick.yaml

extensions: environment
	$(BIN)/sparsedep study extensions $(ARGS)

test: environment
	$(BIN)/python $(TESTS) $(ARGS)

# The tests on the oldest versions that pyproject.toml allows. Their Numba gets a cache of its own.
floors: floors-environment
	NUMBA_CACHE_DIR="$(abspath $(FLOORS))/numba" $(FLOORS)/bin/python $(TESTS) $(ARGS)

lint: environment
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PATH="$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

environment: .venv/ready

.venv/ready: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	$(LAUNCHER) >$(BIN)/snakemake
	touch $@

# Each "name>=version" among the dependencies becomes the constraint name==version.
# Slurm's plugin is left out, because it demands a recent NumPy and pandas.
floors-environment:
	$(PYTHON) -m venv $(FLOORS)
	sed -n '/^dependencies/,/^]/s/^ *"\([^[>]*\).*>=\([0-9.]*\).*/\1==\2/p' pyproject.toml >$(FLOORS)/floors.txt
	$(FLOORS)/bin/python -m pip install --quiet --constraint $(FLOORS)/floors.txt --editable '.[test]'
	$(LAUNCHER) >$(FLOORS)/bin/snakemake

# Rewrites requirements.txt. Needs uv. Keeps the present versions unless ARGS=--upgrade.
pins:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-annotate --no-emit-package sparsedep --custom-compile-command "make pins" \
		--quiet --output-file requirements.txt $(ARGS)

# Replaces the saved runs that come with the package. The tests fail if they fall behind the code.
# Commit first, so that they name their code.
runs: environment
	$(MAKE) quick
	rm -rf workflow/runs/quick && $(BIN)/sparsedep save workflow/runs/quick --experiment paper size
	$(MAKE) study
	rm -rf workflow/runs/published
	$(BIN)/sparsedep save workflow/runs/published --experiment paper size

# The rules that rebuild the paper. Needs Graphviz.
graph: environment
	$(BIN)/snakemake all --rulegraph | dot -Tsvg >docs/rulegraph.svg
