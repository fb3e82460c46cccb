# `make help` lists the targets. Each folder brings its own rules in a rules.mk.

CARGO ?= cargo
PYTHON ?= python3
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Werror

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SONAME := libstst.so.0
CARGO_OUT := $(or $(CARGO_TARGET_DIR),target)/release
# Without the rlib, beside which Cargo would not optimise at link time.
CARGO_BUILD = $(CARGO) rustc --lib --release --locked --crate-type cdylib,staticlib --features c-library
RUST_SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src -type f)
HEADERS := $(shell find include -type f)
LIBRARY := build/libstst.so

# How a program in build/ is compiled and finds the library beside it.
COMPILE = $(CC) -std=c11 $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -Iinclude
LINK_STST = $(LDFLAGS) -Lbuild -lstst -Wl,-rpath,'$$ORIGIN'

# $(call skip,WHAT,PACKAGES) ends a test that lacks Debian packages. CI lets nothing be skipped.
skip = { echo "skipped: $(1); install with: apt-get install $(2)"; test -z "$(NO_SKIP)"; }

# A rules.mk adds its targets to these.
TESTS := test-rust
LINTS := lint-rust lint-python

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all header test lint help clean distclean test-rust lint-rust lint-python

all: $(LIBRARY) ## Build the library and the example engine

$(LIBRARY): $(RUST_SOURCES)
	$(CARGO_BUILD)
	@mkdir -p build
	install -m 644 $(CARGO_OUT)/libstst.a build/libstst.a
	install $(CARGO_OUT)/libstst.so $@
	ln -sf libstst.so build/$(SONAME)

build/libstst.a: $(LIBRARY) ;

# ffi_examples/ also has links to two hosts, so the examples are named.
EXAMPLES := cpp engine luajit quickstart rust
include $(sort $(wildcard */rules.mk hosts/*/rules.mk) $(EXAMPLES:%=ffi_examples/%/rules.mk))

header: ## Write include/stst.h again from src/ffi
	touch build.rs
	STST_WRITE_HEADER=$(CURDIR)/include/stst.h $(CARGO) check --locked --features header

test: ## Run every test
	@$(MAKE) --no-print-directory --output-sync=target $(if $(findstring -j,$(MAKEFLAGS)),,-j2) $(TESTS)
	@echo "all tests passed"

test-rust:
	$(CARGO) test --locked --features header

lint: $(LINTS) ## Run rustfmt, clippy, ruff and mypy

lint-rust:
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets --locked --features header -- -D warnings

PYTHON_FILES = $(shell find . -name '*.py' -not -path './build/*' -not -path '*/target/*')
lint-python:
	@ruff check $(PYTHON_FILES)
	@ruff format --check $(PYTHON_FILES)
	@MYPYPATH=tools mypy --strict $(foreach file,$(PYTHON_FILES),$(if $(filter test_%,$(notdir $(file))),,$(file)))

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1|\2/p' $(MAKEFILE_LIST) | awk -F'|' '{printf "  make %-16s %s\n", $$1, $$2}'

distclean: clean
clean: ## Remove what was built
	rm -rf build target prolog fuzz/target ffi_examples/rust/target
