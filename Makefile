PYTHON ?= python3
BIN := .venv/bin
PACKAGES := scoring qa fixtures reports cli

.PHONY: demo test regress benchmarks deep mutants lint wheel docs accuracy speed

demo: .venv/installed
	$(BIN)/epochal demo

test: .venv/installed-dev
	$(BIN)/pytest -n 2

regress: .venv/installed
	$(BIN)/epochal regress check tests/stored/baseline.json $(ARGUMENTS)

deep: .venv/installed-dev
	HYPOTHESIS_PROFILE=deep $(BIN)/pytest -n 2

mutants: .venv/installed-dev
	$(BIN)/python tests/mutants.py

# The scoring page's scripts are linted through Node.js. mypy must see the folders under their installed name, so it runs beside a link called `epochal`.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	npx --yes @biomejs/biome@2.2.4 ci --error-on-warnings
	scratch=$$(mktemp -d) && trap 'rm -r "$$scratch"' EXIT && ln -s "$(CURDIR)" "$$scratch/epochal" && cd "$$scratch" \
		&& "$(CURDIR)/$(BIN)/mypy" --config-file "$(CURDIR)/pyproject.toml" --cache-dir "$(CURDIR)/.mypy_cache" \
		$(addprefix -p epochal.,$(PACKAGES))

wheel: .venv/installed-dev
	rm -rf dist
	$(BIN)/python -m build --outdir dist

docs: .venv/installed
	$(BIN)/python docs/make_rules.py

accuracy: .venv/installed-peers
	$(BIN)/python benchmarks/accuracy.py

speed: .venv/installed-peers
	$(BIN)/python benchmarks/speed.py

benchmarks: accuracy speed
	for name in comparing habits program scoring_page cohorts conformance; do $(BIN)/python benchmarks/$$name.py || exit; done

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Epochal needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[dev]'
	touch $@ .venv/installed

.venv/installed-peers: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[benchmarks]'
	touch $@ .venv/installed
