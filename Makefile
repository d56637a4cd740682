# `make demo` and `make test` set up whatever they need. docs/install.md describes the install routes.

WORLD ?= harbour
OUT ?= runs/demo
BIN := .venv/bin
DRAW := --pictures docs/pictures
BENCHMARKS ?= worlds.py estimates.py holding.py boats.py ais.py faults.py energy.py evaluation.py \
	information.py "information.py $(DRAW)" views.py "views.py $(DRAW)" "pictures.py docs/pictures" \
	"identification.py $(DRAW)" "charts.py $(DRAW)" "lattice.py $(DRAW)" "colregs.py $(DRAW)" \
	"day.py $(DRAW)" survey.py reference.py "reference.py --nodes" memory.py endurance.py

# A sourced ROS 2 is used as it is, with the system Python that it was built for.
ifdef ROS_DISTRO
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
else
PYTHON ?= python3
endif

VENV := .venv/made-for-$(or $(ROS_DISTRO),wheels)
LIBRARIES := .venv/libraries-installed
WORKSPACE := .venv/workspace-built
KERNELS := .venv/kernels-compiled

# Folders are listed too, so that adding or removing a file counts as a change.
INTERFACES := $(shell find ws/src/trackline_interfaces)
PACKAGES := $(wildcard ws/src/*/package.xml ws/src/*/setup.* ws/src/*/CMakeLists.txt ws/src/*/*/nodes ws/src/*/*/parts/__init__.py) \
	launch config sim_worlds
CORE := $(shell find ws/src/trackline/trackline -name '*.py')
WITH_ROS := if [ -e $(WORKSPACE) ]; then . .venv/setup.sh; fi;

# The workspace builds while the kernels compile.
MAKEFLAGS += --jobs=$(if $(filter clean,$(MAKECMDGOALS)),1,2)
.PHONY: setup demo test lint bench clean

setup: $(WORKSPACE) $(KERNELS)

demo: setup
	@if [ -e $(WORKSPACE) ]; then $(BIN)/trackline up "$(WORLD)" --out "$(OUT)"; \
	else echo "Sailing in lockstep, without ROS 2."; $(BIN)/trackline sim "$(WORLD)" --out "$(OUT)"; fi

# The pytest plugins of a sourced ROS 2 are written for an older pytest.
# Tests start hundreds of processes, which must not each compile the sources again.
test: lint setup
	$(WITH_ROS) PYTHONDONTWRITEBYTECODE= OMP_NUM_THREADS=1 PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 \
		$(BIN)/python -m pytest -p xdist.plugin --numprocesses 2 --dist loadfile --no-loadscope-reorder $(TESTS)

lint: $(LIBRARIES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Hours of processor time. Every script runs, though one before it has missed a target.
bench: setup
	@$(WITH_ROS) missed=; for script in $(BENCHMARKS); do \
		echo "## $$script"; OMP_NUM_THREADS=1 $(BIN)/python benchmarks/$$script || missed="$$missed, $$script"; done; \
	[ -z "$$missed" ] || { echo "A target was missed by$${missed#,}"; exit 1; }

clean:
	rm -rf .venv build ws/build ws/install ws/log

$(VENV):
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Trackline needs Python 3.11 or later; name one with PYTHON=")'
	@echo "Making .venv afresh, for $(if $(ROS_DISTRO),the sourced ROS 2 $(ROS_DISTRO),ROS 2 from wheels)."
	@$(PYTHON) -m venv --clear $(if $(ROS_DISTRO),--system-site-packages) .venv
	@touch $@

# A sourced ROS 2 was compiled against the NumPy beside it, so that one stays.
ifdef ROS_DISTRO
PINS = numpy==$(shell $(PYTHON) -c 'import numpy; print(numpy.__version__)')
else
PINS = --constraint ws/constraints.txt
endif

$(LIBRARIES): $(VENV) pyproject.toml ws/constraints.txt
	@echo "Installing Python libraries."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check $(PINS) --editable '.[dev]'
	@touch $@

# Where ROS 2 cannot be had the script says why and leaves no stamp, so the next run tries again.
$(WORKSPACE): $(VENV) ws/build.sh ws/requirements-ros.txt $(INTERFACES) $(PACKAGES) | $(LIBRARIES)
	@MAKEFLAGS= sh ws/build.sh $@

$(KERNELS): $(LIBRARIES) $(CORE)
	@echo "Compiling the planner and the controller; the first time takes a minute or two."
	@$(BIN)/python -m compileall -q ws/src/trackline/trackline ws/src/trackline_ros/trackline_ros
	@$(BIN)/python ws/warm_up.py
	@touch $@
