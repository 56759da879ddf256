# Each target makes its own virtual environment, and compiles the kernel again when it has changed.
PYTHON ?= python3
HEADERS := $(shell find partparse -name "*.pxd")
BUILD_INPUTS := pyproject.toml setup.py partparse/parsing/kernel/layout.py $(HEADERS) $(HEADERS:.pxd=.py) \
	$(wildcard partparse/parsing/kernel/*.h partparse/parsing/kernel/*.pyx)

.PHONY: demo test clean

demo: .venv-demo/installed
	.venv-demo/bin/partparse learn treebank/ -θ 11 -o build/demo.rules
	head -n 5 tests/data/sample.txt | .venv-demo/bin/partparse parse --rules build/demo.rules
	.venv-demo/bin/partparse eval tests/data/sample.mrg --rules build/demo.rules

test: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy
	.venv-test/bin/pytest --numprocesses auto --maxprocesses 4

.venv-test/installed: EXTRAS := [dev]
.venv-%/installed: $(BUILD_INPUTS)
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)"
	touch $@

clean:
	rm -rf .venv-demo .venv-test build dist *.egg-info
	find partparse -name "*.so" -delete
