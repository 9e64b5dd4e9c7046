# Checks the dependencies, and forwards to CMake and CTest. docs/development.md describes the targets.
EXPERIMENTS := $(shell cat experiments/list.txt)
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
FUZZ_SECONDS ?= 60
BENCH_OUT ?= runs/speed
export AUTO_INSTALL ?= 1
export CMAKE_GENERATOR ?= $(if $(shell command -v apt-get ninja),Ninja,Unix Makefiles)

# $(call build,FOLDER,PACKAGE GROUPS,CMAKE OPTIONS,TARGETS). Sources are joined in groups, which halves a first build.
define build
@.ci/install-packages build $(2)
@cmake -S . -B $(1) --log-level=WARNING -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=16 $(3) $(CMAKE_FLAGS)
@cmake --build $(1) --parallel $(JOBS) --target $(4)
endef
CTEST = ctest --output-on-failure --no-tests=error --parallel $(JOBS) --test-dir
# $(call parts,EXPERIMENTS,TOOL,TESTS[,PYTHON]): what to configure. Nothing else is built, or needs its packages.
parts = -DUPSCALING_EXPERIMENTS=$(1) -DUPSCALING_TOOL=$(2) -DUPSCALING_TESTS=$(3) -DUPSCALING_PYTHON_MODULE=$(or $(4),OFF)
# Version 16 where there is one: another may format or warn differently.
clang = $(1)$$(command -v $(1)-16 >/dev/null && echo -16)
SOURCES = $(shell find lib experiments tool tests docs -name '*.cpp' -o -name '*.hpp')

RUFF = .ci/conda-env build-conda/ruff ruff=0.16 && RUFF_NO_CACHE=true build-conda/ruff/bin/ruff

.NOTPARALLEL:
.PHONY: all experiments reproduce-all verify-figures update-references $(EXPERIMENTS) upscale python test test-package \
        sanitized test-sanitized lint format fuzz bench bench-3d bench-effective deb clean

all:
	$(call build,build,tool,$(call parts,ON,ON,OFF),programs)

experiments:
	$(call build,build,,$(call parts,ON,OFF,OFF),programs)

reproduce-all: experiments
	@build/bin/reproduce $(if $(filter 1,$(VERIFY)),--verify)

verify-figures: experiments
	@build/bin/reproduce --verify

update-references: experiments
	@build/bin/reproduce --update-references $(ONLY)

$(EXPERIMENTS):
	$(call build,build,,$(call parts,ON,OFF,OFF),$@)
	@build/bin/$@ $(ARGS)

upscale:
	$(call build,build,tool,$(call parts,OFF,ON,OFF),programs)

python:
	$(call build,build,tool python,$(call parts,OFF,ON,OFF,ON),upscaling_python)
	@echo "Use it with PYTHONPATH=$(CURDIR)/build/python /usr/bin/python3"

test:
	$(call build,build,tool python test,$(call parts,ON,ON,ON,ON),programs unit_tests upscaling_python)
	@$(CTEST) build --label-exclude package

test-package:
	$(call build,build,tool python test package clang,$(call parts,ON,ON,ON,ON),programs)
	@.ci/conda-env build-conda/wheel python=3.12 'numpy>=2' scipy matplotlib-base pytest pip pybind11 scikit-build-core
	@UNOPTIMISED_CXX=$(call clang,clang++) $(CTEST) build --label-regex package

sanitized:
	$(call build,build-sanitized,tool python test,$(call parts,ON,ON,ON) -DUPSCALING_SANITIZE=ON \
	  -DCMAKE_BUILD_TYPE=None,programs unit_tests)

test-sanitized: sanitized
	@$(CTEST) build-sanitized --label-exclude package

lint:
	$(call build,build-lint,tool python test lint,$(call parts,ON,ON,ON,ON) -DUPSCALING_BENCHMARKS=ON -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
	  -DUPSCALING_WERROR=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON,commit_header)
	@$(call clang,clang-format) --dry-run --Werror $(SOURCES)
	@$(RUFF) format --check
	@$(RUFF) check
	@/usr/bin/python3 -m mypy
	@.ci/conda-env build-conda/tidy clang-tools=22 clang=22 # it passes over system headers, and so is four times as fast as 16
	@.ci/lint build-conda/tidy/bin/clang-tidy build-lint $(JOBS)

format:
	@.ci/install-packages lint
	@$(call clang,clang-format) -i $(SOURCES)
	@$(RUFF) format

fuzz:
	$(call build,build-fuzz,tool clang,-DCMAKE_CXX_COMPILER=$(call clang,clang++) \
	  -DUPSCALING_FUZZ=ON -DUPSCALING_SANITIZE=ON \
	  -DCMAKE_BUILD_TYPE=None,fuzz_readers)
	@mkdir -p build-fuzz/corpus
	@build-fuzz/bin/fuzz_readers -max_total_time=$(FUZZ_SECONDS) -rss_limit_mb=4096 -artifact_prefix=build-fuzz/ \
	  build-fuzz/corpus tests/fuzz/corpus tests/fixtures

bench:
	$(call build,build,tool bench,$(call parts,ON,ON,OFF) -DUPSCALING_BENCHMARKS=ON,benchmarks real_media)
	@build/bin/benchmarks $(BENCH_OUT) $(ARGS)
	@$(if $(ARGS),,build/bin/real_media plane $(BENCH_OUT)/plane $(SPE10))

bench-3d:
	$(if $(SPE10),,$(error Give the file of SPE10: make bench-3d SPE10=path/to/spe_perm.dat))
	$(call build,build,tool bench,$(call parts,ON,ON,OFF) -DUPSCALING_BENCHMARKS=ON,real_media)
	@build/bin/real_media space $(BENCH_OUT)/space $(SPE10)

bench-effective:
	$(call build,build,tool python bench,$(call parts,OFF,ON,OFF,ON),programs upscaling_python)
	@$(if $(TAUFACTOR),.ci/conda-env build-conda/torch python=3.12 pytorch-cpu matplotlib-base tifffile ipython psutil scikit-image)
	@PYTHONPATH=build/python /usr/bin/python3 -B tests/benchmarks/effective.py build/bin/upscale $(BENCH_OUT)/effective \
	  $(if $(TAUFACTOR),--taufactor build-conda/torch/bin/python $(TAUFACTOR)) $(ARGS)

deb:
	$(call build,build,tool package,$(call parts,ON,ON,OFF),programs)
	@cd build && cpack

clean:
	rm -rf build build-sanitized build-lint build-fuzz build-conda
