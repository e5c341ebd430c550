# `make run` and `make test` need only Python and a C++ compiler. They install everything else,
# CMake and Ninja included, into .venv.

PYTHON ?= python3
CASE ?= paper-5
EXTRAS ?= test
PYTEST_FLAGS ?=

BIN := .venv/bin
SOURCES := pyproject.toml CMakeLists.txt \
	$(shell find cpp python -type f -not -path '*/__pycache__/*')
# The build folder is kept, so that a later install compiles only what changed.
INSTALL := SKBUILD_BUILD_DIR=build/python $(BIN)/python -m pip install --disable-pip-version-check

.PHONY: run install test lint clean

run: install
	$(BIN)/gdmocde solve "$(CASE)" --out out

install: .venv/installed

test: .venv/installed-$(EXTRAS)
	$(BIN)/python -m pytest $(PYTEST_FLAGS)

lint: .venv/installed-$(EXTRAS) .venv/linters
	PATH="$(CURDIR)/$(BIN):$$PATH" bash .ci/lint

clean:
	rm -rf .venv build dist

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/linters: .ci/linters.txt | $(BIN)/pip
	$(INSTALL) --quiet --requirement $<
	touch $@

.venv/installed: $(SOURCES) | $(BIN)/pip
	$(INSTALL) .
	touch $@

.venv/installed-%: $(SOURCES) | $(BIN)/pip
	$(INSTALL) ".[$*]"
	touch $@ .venv/installed
