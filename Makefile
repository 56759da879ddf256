# Each target makes its own virtual environment, and compiles the kernel again when it has changed.
PYTHON ?= python3
# What `make test` asks pip for. A fixed release lets a CPU build be offered in place of the
# newest, which on Linux brings gigabytes of CUDA: see CONTRIBUTING.md.
TORCH ?= torch==2.13.0

HEADERS := $(shell find partparse -name "*.pxd")
BUILD_INPUTS := pyproject.toml setup.py partparse/parsing/kernel/layout.py $(HEADERS) $(HEADERS:.pxd=.py) \
	$(wildcard partparse/parsing/kernel/*.h partparse/parsing/kernel/*.pyx)
INSTALL := install --quiet --disable-pip-version-check --no-compile
PYTEST := pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: demo test test-slow test-lowest test-wheel clean

demo: .venv-demo/installed
	.venv-demo/bin/partparse learn treebank/ -θ 11 -o build/demo.rules
	head -n 5 tests/data/sample.txt | .venv-demo/bin/partparse parse --rules build/demo.rules
	.venv-demo/bin/partparse eval tests/data/sample.mrg --rules build/demo.rules

test: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy
	.venv-test/bin/$(PYTEST) -m "not slow"

test-slow: .venv-test/installed
	.venv-test/bin/$(PYTEST) -m slow

# Without build isolation, the lowest setuptools and Cython build the kernel too.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) scripts/lowest.py > .venv-lowest/requirements.txt
	.venv-lowest/bin/pip $(INSTALL) --requirement .venv-lowest/requirements.txt
	PARTPARSE_MUST_COMPILE=1 .venv-lowest/bin/pip $(INSTALL) --no-build-isolation --editable .
	.venv-lowest/bin/$(PYTEST)

test-wheel: .venv-test/installed
	scripts/check_wheel.sh .venv-test/bin/python

.venv-test/installed: WANTED := ".[dev]" "$(TORCH)"
.venv-test/installed: MUST_COMPILE := 1
.venv-demo/installed: WANTED := .
.venv-%/installed: $(BUILD_INPUTS)
	$(PYTHON) -m venv $(@D)
	PARTPARSE_MUST_COMPILE=$(MUST_COMPILE) $(@D)/bin/pip $(INSTALL) --editable $(WANTED)
	touch $@

clean:
	rm -rf .venv-demo .venv-test .venv-lowest build dist *.egg-info
	find partparse -name "*.so" -delete
