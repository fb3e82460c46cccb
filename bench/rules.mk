BENCH_SOURCES := $(wildcard bench/*.c)
BENCH_PYTHON = PYTHONPATH=tools:bench $(PYTHON)

.PHONY: bench test-bench
TESTS += test-bench

build/stst-bench: $(BENCH_SOURCES) bench/bench.h $(HEADERS) $(LIBRARY)
	$(COMPILE) -pthread $(BENCH_SOURCES) -o $@ $(LINK_STST)

bench: build/stst-bench ## Run a quick subset of the benchmarks; FULL=1 for all, YAP=... XSB=... to name peers
	@if command -v swipl > /dev/null; then $(MAKE) --no-print-directory swi; fi
	@$(BENCH_PYTHON) bench/run.py $(if $(FULL),--full) $(if $(WRITE),--write) \
	  $(if $(YAP),--yap '$(YAP)') $(if $(YAP_STST),--yap-stst '$(YAP_STST)') \
	  $(if $(XSB),--xsb '$(XSB)')

test-bench: build/stst-bench
	$(BENCH_PYTHON) $(RUN_TESTS) bench test_bench
