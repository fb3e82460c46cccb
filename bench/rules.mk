BENCH_SOURCES := $(wildcard bench/*.c)
BENCH_PYTHON = PYTHONPATH=tools:bench $(PYTHON)

.PHONY: bench bench-programs test-bench
TESTS += test-bench

build/stst-bench: $(BENCH_SOURCES) bench/bench.h $(HEADERS) $(LIBRARY)
	$(COMPILE) -pthread $(BENCH_SOURCES) -o $@ $(LINK_STST)

# $(call bench_option,VARIABLE,NAME) passes a variable on, if it is set.
bench_option = $(if $($(1)),--$(2) '$($(1))')

bench-programs: build/stst-bench build/stst-engine
	@if command -v $(SWIPL) > /dev/null; then $(MAKE) --no-print-directory swi; fi

bench: bench-programs ## Run a quick subset of the benchmarks; docs/benchmarks.md has the options
	@$(BENCH_PYTHON) bench/run.py $(PARTS) $(if $(FULL),--full) $(if $(WRITE),--write) $(if $(TINY),--tiny) \
	  $(call bench_option,ROUNDS,rounds) $(call bench_option,BUDGET,seconds) $(call bench_option,TIMEOUT,timeout) \
	  $(call bench_option,SHRINK,shrink) $(call bench_option,ONLY,only) $(call bench_option,SWIPL,swipl) \
	  $(call bench_option,YAP,yap) $(call bench_option,YAP_STST,yap-stst) $(call bench_option,XSB,xsb) \
	  $(call bench_option,RELEASE,release) $(call bench_option,YAP_RELEASE,yap-release)

test-bench: bench-programs
	$(BENCH_PYTHON) $(RUN_TESTS) bench test_bench test_harness

.PHONY: lint-bench-rust
LINTS += lint-bench-rust

lint-bench-rust:
	$(CARGO) fmt --check --manifest-path bench/rust/Cargo.toml
	$(CARGO) clippy --manifest-path bench/rust/Cargo.toml --target-dir build/bench-rust -- -D warnings
