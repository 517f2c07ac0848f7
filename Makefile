# Each target installs what it needs: system packages on Debian and Ubuntu, and Python packages into .venv*.

PYTHON ?= python3
BUILD := build/release
SANITIZED := build/sanitize
BIN := .venv/bin
PIP_INSTALL := -m pip install --quiet --disable-pip-version-check
# A file's tests stay on one worker, so that they share their fixtures.
PYTEST := $(BIN)/python -m pytest -q --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

export PATH := $(CURDIR)/$(BIN):$(PATH)
# With relative paths in the cache, the test that installs from source need not compile the library again.
export CCACHE_BASEDIR := $(CURDIR)
ifneq ($(shell command -v ccache || command -v apt-get),)
  export CMAKE_CXX_COMPILER_LAUNCHER ?= ccache
endif

# Set these two to use installations of your own.
ifndef NESTLING_NEST_PYTHON
  export NESTLING_NEST_PYTHON := $(CURDIR)/.venv-nest/bin/python
  NEST := .venv-nest/ready
endif
ifndef NESTLING_BRIAN_PYTHON
  export NESTLING_BRIAN_PYTHON := $(CURDIR)/.venv-brian/bin/python
  BRIAN := .venv-brian/ready
endif

.NOTPARALLEL:
.PHONY: help demo test lint wheel bench sanitize docs nest-examples clean compile compile-tests install

help:
	@sed -n 's/^\([a-z-]*\):.*## /make \1|/p' Makefile | awk -F '|' '{ printf "%-20s %s\n", $$1, $$2 }'

demo: extra-plots ## Build, and run Brunel's network
	$(BIN)/python examples/brunel.py

test: compile-tests wheel extra-test system-mpi ## Run the C++ and Python tests; ARGS goes to pytest
	$(BUILD)/nestling_tests
	NESTLING_BUILD_DIR=$(BUILD) NESTLING_DIST_DIR=dist $(PYTEST) $(ARGS)

lint: compile-tests extra-test .venv/lint ## Run ruff, mypy, clang-format and clang-tidy
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	find cpp examples tests -name '*.[ch]pp' -not -path '*/build/*' -exec $(BIN)/clang-format --dry-run --Werror {} +
	$(BIN)/python scripts/clang_tidy.py $(BUILD)

wheel: compile .venv/repair ## Build the sdist and a self-contained wheel in dist/
	rm -f dist/nestling-*
	$(BIN)/python -m build --sdist --no-isolation --outdir dist
	$(BIN)/auditwheel repair --wheel-dir dist $(BUILD)/dist/*.whl

bench: extra-bench system-mpi $(NEST) $(BRIAN) ## Time nestling, NEST and Brian; ARGS goes to benchmarks/run.py
	$(BIN)/python benchmarks/run.py $(ARGS)

SANITIZERS := -O1 -fsanitize=address,undefined -fno-sanitize-recover=undefined -fno-omit-frame-pointer -g1
# Python is not built with the sanitizers: their library must be loaded ahead of it, and its leaks are not ours.
sanitize: extra-test system-test system-mpi $(NEST) ## Run the tests under AddressSanitizer and UBSan
	$(call build_wheel,$(SANITIZED)) -Cinstall.strip=false -Ccmake.build-type=None -Cbuild.targets=all \
	  -Ccmake.define.NESTLING_TESTS=ON -Ccmake.define.CMAKE_CXX_FLAGS="$(SANITIZERS)"
	$(BIN)/python $(PIP_INSTALL) --no-deps --upgrade --target $(SANITIZED)/site $(SANITIZED)/dist/*.whl
	$(SANITIZED)/nestling_tests
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	  ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1 \
	  PYTHONPATH="$(CURDIR)/$(SANITIZED)/site" NESTLING_BUILD_DIR=$(SANITIZED) $(PYTEST) --capture=sys $(ARGS)

docs: install ## Write the reference of the models
	$(BIN)/python scripts/model_reference.py

nest-examples: extra-test $(NEST) ## Run the examples that come with NEST on nestling
	$(BIN)/python scripts/nest_examples.py $(ARGS)

clean: ## Remove all that these targets have made, but for system packages
	rm -rf $(BUILD) $(SANITIZED) dist .venv .venv-nest .venv-brian

# The wheel, the C++ tests and the module for NEST all come from one CMake build.

build_wheel = rm -rf $1/dist && $(BIN)/python -m build --wheel --no-isolation --outdir $1/dist -Cbuild-dir=$1

compile: .venv/ready
	$(call build_wheel,$(BUILD))

compile-tests: system-test compile $(NEST)
	cmake $(BUILD) -DNESTLING_TESTS=ON -DNESTLING_NEST_MODULE=ON -DNESTLING_NEST_PYTHON="$(NESTLING_NEST_PYTHON)"
	cmake --build $(BUILD)

install: compile
	$(BIN)/python $(PIP_INSTALL) --force-reinstall --no-deps $(BUILD)/dist/*.whl
	$(BIN)/python $(PIP_INSTALL) $(BUILD)/dist/*.whl

extra-%: install
	$(BIN)/python $(PIP_INSTALL) "$$(ls $(BUILD)/dist/*.whl)[$*]"

# Environments, filled from the dependency groups of pyproject.toml.

define make_environment
$(PYTHON) -m venv $(@D)
$(@D)/bin/python $(PIP_INSTALL) "pip>=25.1"
$(@D)/bin/python $(PIP_INSTALL) --group $1
touch $@
endef

.venv/ready: pyproject.toml | system-build
	$(call make_environment,build)

.venv-%/ready: pyproject.toml | system-build
	$(call make_environment,$*)

.venv/lint .venv/repair: .venv/ready
	$(BIN)/python $(PIP_INSTALL) --group $(@F)
	touch $@

.PHONY: system-build system-test system-mpi
system-build system-test system-mpi:
	@sh scripts/system_packages.sh $(@:system-%=%)
