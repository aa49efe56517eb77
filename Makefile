PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: run test lint bench words lock

run: $(VENV)/.run
	$(BIN)/python app.py $(ARGS)

test: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: $(VENV)/.dev node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint
	if [ -x $(BIN)/hadolint ]; then $(BIN)/hadolint Dockerfile; fi

# All of them, or some: make bench ARGS="peers pages". Run it on a quiet machine.
bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ARGS)

# Brings the list of texts in zika_dash/locale up to date.
words: $(VENV)/.run
	$(BIN)/python -m zika_dash.locale

# Pins every dependency, for all systems and Python 3.11 and later. Needs uv.
LOCK = uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
lock:
	$(LOCK) pyproject.toml -o requirements.txt
	$(LOCK) pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.run: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r $< -e .
	touch $@

$(VENV)/.dev: requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r $<
	touch $@

node_modules/.package-lock.json: package-lock.json
	npm ci --silent

$(VENV)/.bench: $(VENV)/.dev
	$(BIN)/python -m pip install --quiet -c requirements-dev.txt -e '.[benchmark]'
	touch $@

# Builds the image with no Docker engine, starts it and drives a page. Needs root on Debian, with
# mmdebstrap, buildah and chromium; with qemu-user-static it also tries another processor.
IMAGE_DIR ?= /var/tmp/zika-dash-image
.PHONY: image
image: $(VENV)/.dev
	PYTHON=$(PYTHON) deploy/build-image.sh $(IMAGE_DIR)
	$(BIN)/python deploy/try_image.py $(IMAGE_DIR)
