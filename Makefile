# `make run` and `make test` need only Python and a C++ compiler. They install everything else,
# CMake and Ninja included, into .venv.

PYTHON ?= python3
CASE ?= paper-5
EXTRAS ?= test
PYTEST_FLAGS ?=
DIST ?= dist

BIN := .venv/bin
IN_VENV := PATH="$(CURDIR)/$(BIN):$$PATH"
SOURCES := pyproject.toml CMakeLists.txt \
	$(shell find cpp python -type f -not -path '*/__pycache__/*')
BUILD_REQUIRES := $(shell sed -n 's/", "/" "/g; s/^requires = \[\(.*\)\]$$/\1/p' pyproject.toml)
# One build folder is kept, with its tools in .venv. A later install then compiles only what has
# changed, and the native tests and the wheel reuse the same objects.
BUILD := build/python
PIP := $(IN_VENV) SKBUILD_BUILD_DIR=$(BUILD) PIP_DISABLE_PIP_VERSION_CHECK=1 $(BIN)/python -m pip
INSTALL := $(PIP) install --no-compile
# Modules are compiled when first used. Without that, every command would compile NumPy again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run install test lint wheel sanitize platforms clean

run: install
	$(BIN)/gdmocde solve "$(CASE)" --out out

install: .venv/installed

test: .venv/installed-$(EXTRAS)
	OPENBLAS_NUM_THREADS=1 GDMOCDE_BUILD_DIR="$(CURDIR)/$(BUILD)" \
		$(BIN)/python -m pytest --numprocesses auto --dist worksteal $(PYTEST_FLAGS)

lint: .venv/installed-$(EXTRAS) .venv/linters
	$(IN_VENV) bash .ci/lint

wheel: .venv/tools
	$(INSTALL) --quiet auditwheel patchelf
	rm -rf build/wheel
	$(PIP) wheel --no-build-isolation --no-deps --wheel-dir build/wheel .
	$(IN_VENV) auditwheel repair --wheel-dir "$(DIST)" build/wheel/*.whl

sanitize: .venv/tools
	$(IN_VENV) bash .ci/native sanitizers
	$(IN_VENV) bash .ci/native threads

# docs/cpp.md lists the cross compilers and emulators that this needs.
platforms: .venv/tools
	$(IN_VENV) bash .ci/native aarch64
	$(IN_VENV) bash .ci/native windows

clean:
	rm -rf .venv build dist

.venv/tools: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) --quiet $(BUILD_REQUIRES) cmake ninja nlohmann-json
	touch $@

.venv/linters: .ci/linters.txt | .venv/tools
	$(INSTALL) --quiet --requirement $<
	touch $@

.venv/installed: $(SOURCES) .venv/tools
	$(INSTALL) --no-build-isolation .
	touch $@

.venv/installed-%: $(SOURCES) .venv/tools
	$(INSTALL) --no-build-isolation ".[$*]"
	touch $@ .venv/installed
