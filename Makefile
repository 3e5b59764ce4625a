PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
# Further requirements, such as 'pytest==8.0.0'.
WITH ?=

.PHONY: demo test lowest lint benchmarks

demo: $(VENV)/.demo
	$(BIN)/python examples/demo/demo.py build/demo

test: $(VENV)/.test
	$(BIN)/python -m pytest -n auto --maxprocesses 8 $(ARGS)

# The main job, and at least one test through each dependency.
LOWEST_TESTS = tests/product/test_installed.py::test_the_main_job_runs[wheel] tests/plugin/test_exit_status.py \
	tests/adapters/test_cases.py tests/adapters/test_tables.py tests/adapters/test_github.py \
	tests/assessment/test_hot_spots.py tests/statistics/test_check_values.py

lowest:
	$(MAKE) test VENV=.venv-lowest WITH="$$($(PYTHON) .ci/lowest.py)" ARGS="$(LOWEST_TESTS)"

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports
	rm -rf build/init && git init -q build/init && git -C build/init -c user.name=x -c user.email=x@localhost commit -q --allow-empty -m x
	cd build/init && $(abspath $(BIN))/pytest-reliability init --ci github > /dev/null
	$(BIN)/actionlint build/init/.github/workflows/reliability.yml

benchmarks: $(VENV)/.benchmark
	for name in forecast gate fitting recording loading report; do $(BIN)/python benchmarks/$$name.py || exit; done
	for name in $(if $(CLONES),escaped fixes hot_spots); do $(BIN)/python benchmarks/$$name.py $(CLONES) || exit; done

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.demo: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.benchmark: $(VENV)/.%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable '.[$*]' $(WITH)
	touch $@
