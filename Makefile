ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
INSTALL := $(BIN)/python -m pip install --quiet --require-hashes -r
LOCK := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --generate-hashes --custom-compile-command "make lock"
# The requirements, without the constraints that hold them to the last lock.
RANGES := grep -v "^-c " requirements.txt

.PHONY: run test quick lint bench lock lowest

run: .venv/.runs
	$(BIN)/python -m core app $(ARGS)

test: .venv/.tests
	$(BIN)/python -m pytest -n 2 --dist worksteal $(ARGS)

quick: .venv/.tests
	$(BIN)/python -m pytest -n 2 -q -m "not slow" --ignore tests/browser --ignore tests/pages --ignore tests/studies/paper --dist worksteal --hypothesis-profile=glance $(ARGS)

lint: .venv/.tests node_modules/.package-lock.json
	npx --no-install biome ci --error-on-warnings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

bench: .venv/.tests
	$(BIN)/python -m pip install --quiet -r benchmarks/requirements.txt
	$(BIN)/python -m benchmarks $(ARGS)

lock: | .venv/.tests
	$(RANGES) | $(LOCK) - -o requirements.lock $(ARGS)
	echo "# Written by make lock: requirements.lock without its hashes, which pip does not take in constraints." > constraints.txt
	sed -n 's/^\([a-z0-9].*\) \\$$/\1/p' requirements.lock >> constraints.txt
	$(LOCK) requirements-dev.txt -c requirements.lock -o requirements-dev.lock $(ARGS)

# The oldest versions that requirements.txt allows, in an environment of their own.
lowest: .venv/.tests
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(RANGES) | $(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct -r -
	$(BIN)/uv pip install --quiet --python .venv/lowest hypothesis linearmodels openpyxl pytest-xdist xlwt
	.venv/lowest/$(notdir $(BIN))/python -m pytest -n 2 -q --ignore tests/browser --ignore tests/pages $(ARGS)

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

.venv/pyvenv.cfg:
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or sys.exit('Spillover needs Python 3.11 or newer, and $(PYTHON) is %d.%d. Name a newer one, as in: make run PYTHON=python3.12' % sys.version_info[:2])"
	$(PYTHON) -m venv .venv

.venv/.runs: requirements.lock | .venv/pyvenv.cfg
	$(INSTALL) requirements.lock
	touch $@

.venv/.tests: requirements-dev.lock | .venv/pyvenv.cfg
	$(INSTALL) requirements-dev.lock
	touch $@ .venv/.runs
