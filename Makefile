# Checks the dependencies, and forwards to CMake and CTest. docs/development.md describes the targets.
EXPERIMENTS := $(shell cat experiments/list.txt)
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
FUZZ_SECONDS ?= 60
BENCH_OUT ?= runs/speed
export AUTO_INSTALL ?= 1
export CMAKE_GENERATOR ?= $(if $(shell command -v apt-get ninja),Ninja,Unix Makefiles)

# $(call build,PRESET,PACKAGE GROUPS,TARGETS[,CMAKE OPTIONS]). Each preset has a folder of its own, and sets its options
# anew. So no target changes what another gets.
folder = $(if $(filter default,$(1)),build,build-$(1))
define build
@.ci/install-packages build $(2)
@cmake --preset $(1) --log-level=WARNING $(4) $(CMAKE_FLAGS) >/dev/null
@cmake --build $(call folder,$(1)) --parallel $(JOBS) --target $(3)
endef
CTEST = ctest --output-on-failure --no-tests=error --parallel $(JOBS) --test-dir
PROGRAMS = experiments upscale
# Version 16 where there is one: another may format or warn differently.
clang = $(1)$$(command -v $(1)-16 >/dev/null && echo -16)
SOURCES = $(shell find lib experiments tool tests docs -name '*.cpp' -o -name '*.hpp')

RUFF = .ci/conda-env build-conda/ruff ruff=0.16 && RUFF_NO_CACHE=true build-conda/ruff/bin/ruff

.NOTPARALLEL:
.PHONY: all experiments reproduce-all verify-figures update-references $(EXPERIMENTS) upscale python test test-core test-package \
        sanitized test-sanitized lint format fuzz bench bench-3d bench-effective bench-coarsen check-latex deb clean

all:
	$(call build,default,tool,$(PROGRAMS))

experiments:
	$(call build,default,,experiments)

reproduce-all: experiments
	@build/bin/reproduce $(if $(filter 1,$(VERIFY)),--verify)

verify-figures: experiments
	@build/bin/reproduce --verify

update-references: experiments
	@build/bin/reproduce --update-references $(ONLY)

$(EXPERIMENTS):
	$(call build,default,,$@)
	@build/bin/$@ $(ARGS)

upscale:
	$(call build,default,tool,upscale)

python:
	$(call build,default,tool python,upscaling_python)
	@echo "Use it with PYTHONPATH=$(CURDIR)/build/python /usr/bin/python3"

test:
	$(call build,default,tool python catch test,test_programs unit_tests upscaling_python)
	@$(CTEST) build --label-exclude package

test-core:
	$(call build,core,catch,test_programs)
	@$(CTEST) build-core

test-package:
	$(call build,default,tool python catch test package clang,$(PROGRAMS))
	@.ci/conda-env build-conda/wheel python=3.12 'numpy>=2' scipy matplotlib-base pytest pip pybind11 scikit-build-core
	@UNOPTIMISED_CXX=$(call clang,clang++) $(CTEST) build --label-regex package

sanitized:
	$(call build,sanitized,tool python catch test,test_programs)

test-sanitized: sanitized
	@$(CTEST) build-sanitized --label-exclude package

lint:
	$(call build,lint,tool python catch test lint,commit_header)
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
	$(call build,fuzz,tool clang,fuzz_readers,-DCMAKE_CXX_COMPILER=$(call clang,clang++))
	@mkdir -p build-fuzz/corpus
	@build-fuzz/bin/fuzz_readers -max_total_time=$(FUZZ_SECONDS) -rss_limit_mb=4096 -artifact_prefix=build-fuzz/ \
	  build-fuzz/corpus tests/fuzz/corpus tests/fixtures

bench:
	$(call build,default,tool bench,benchmarks real_media)
	@build/bin/benchmarks $(BENCH_OUT) $(ARGS)
	@$(if $(ARGS),,build/bin/real_media plane $(BENCH_OUT)/plane $(SPE10))

bench-3d:
	$(if $(SPE10),,$(error Give the file of SPE10: make bench-3d SPE10=path/to/spe_perm.dat))
	$(call build,default,tool bench,real_media)
	@build/bin/real_media space $(BENCH_OUT)/space $(SPE10)

bench-effective:
	$(call build,default,tool python bench,upscale upscaling_python)
	@$(if $(TAUFACTOR),.ci/conda-env build-conda/torch python=3.12 pytorch-cpu matplotlib-base tifffile ipython psutil scikit-image)
	@.ci/conda-env build-conda/fans fans=0.6.2
	@PYTHONPATH=build/python /usr/bin/python3 -B tests/benchmarks/effective.py build/bin/upscale $(BENCH_OUT)/effective \
	  --fans build-conda/fans/bin/FANS $(if $(SPE10),--spe10 $(SPE10)) \
	  $(if $(TAUFACTOR),--taufactor build-conda/torch/bin/python $(TAUFACTOR)) $(ARGS)

bench-coarsen:
	$(call build,default,tool test bench,upscale)
	@PYTHONPATH=tests /usr/bin/python3 -B tests/benchmarks/coarsen.py build/bin/upscale $(BENCH_OUT)/coarsen \
	  $(if $(SPE10),--spe10 $(SPE10)) $(if $(REEK),--reek $(REEK)) $(ARGS)

check-latex:
	@.ci/install-packages latex
	@.ci/check-latex

deb:
	$(call build,default,tool package,$(PROGRAMS))
	@cd build && cpack

clean:
	rm -rf build build-core build-sanitized build-lint build-fuzz build-conda
