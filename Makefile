PYTHON ?= python3
BIN = .venv/bin
# Modules are compiled as they are first imported. Without that, each kernel takes seconds longer to start.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: reproduce test lab site refresh lint bench

reproduce: .venv/has-core
	$(BIN)/fisherylib reproduce

# One worker takes a whole notebook or test file, since cells depend on each other. The slowest come first.
test: .venv/has-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --nbval --numprocesses 2 --dist loadscope --no-loadscope-reorder

lab: .venv/has-lab
	$(BIN)/jupyter-lab --ip 127.0.0.1 $(if $(filter 0,$(shell id -u)),--allow-root) $(LAB_OPTIONS) notebooks

site: .venv/has-site
	$(BIN)/python -m tools.site build/site

refresh: .venv/has-sbml
	$(BIN)/python -m tools.refresh

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-bench
	$(BIN)/python -m benchmarks

EXTRAS_lab = [lab]
EXTRAS_sbml = [sbml]
EXTRAS_site = [site]
EXTRAS_test = [lab,sbml,site,test]
EXTRAS_dev = [dev,sbml,test]
EXTRAS_bench = [bench,lab,sbml,test]

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: make PYTHON=python3.11')"
	@echo "Setting up .venv."
	$(PYTHON) -m venv .venv

# uv installs several times faster. pip is the fallback, since uv does not read pip's settings, such as a mirror.
PACKAGES = --constraint constraints.txt --editable ".$(EXTRAS_$*)"
.venv/has-%: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing the packages for this target, which is done once."
	@{ test -x $(BIN)/uv || $(BIN)/python -m pip install --quiet --constraint constraints.txt uv; } \
		&& $(BIN)/uv pip install --python $(BIN)/python $(PACKAGES) \
		|| $(BIN)/python -m pip install $(PACKAGES)
	@touch $@
