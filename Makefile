PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL ?= $(BIN)/python -m pip install
INSTALL_DEV ?= $(INSTALL) --no-compile

# Left to itself, pytest loads and rewrites every installed package that offers it a plugin.
PLUGINS := --disable-plugin-autoload -p xdist -p anyio -p hypothesispytest

WEB := $(shell find api app/web/src app/web/*.* -type f)

.PHONY: run test lint generate web

run: $(VENV)/.runtime
	exec $(BIN)/citewell serve $(ARGS)

# A build installs no test tools, and removes them if the lock file has changed, so ask each time.
test: web
	$(BIN)/python -m app.web.build tools
	$(BIN)/pytest $(PLUGINS) -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m app.web.build lint

web: app/web/dist/index.html

app/web/dist/index.html: $(WEB) | $(VENV)/.dev
	$(BIN)/python -m app.web.build

generate: $(VENV)/.dev
	$(BIN)/python -m app.contract.generate
	$(BIN)/python -m policy.role_table

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Citewell needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

# Installing builds the web app.
$(VENV)/.runtime: pyproject.toml constraints.txt $(WEB) | $(BIN)/python
	$(INSTALL) --quiet -c constraints.txt -e .
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL_DEV) --quiet -c constraints.txt -e '.[dev]'
	@touch $@ $(VENV)/.runtime
