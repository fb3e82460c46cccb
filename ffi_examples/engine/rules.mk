ENGINE := build/stst-engine
ENGINE_SOURCES := $(wildcard ffi_examples/engine/*.c)
ENGINE_TESTS = PYTHONPATH=tools $(PYTHON) ffi_examples/engine/tests/run_engine_tests.py
XSB_SUB_TESTS ?= /usr/lib/swi-prolog/test/Tests/xsb/sub_tests

.PHONY: run test-engine test-engine-xsb test-engine-valgrind test-engine-full
TESTS += test-engine test-engine-xsb test-engine-valgrind

all: $(ENGINE)

$(ENGINE): $(ENGINE_SOURCES) $(wildcard ffi_examples/engine/*.h) $(HEADERS) $(LIBRARY)
	$(COMPILE) $(ENGINE_SOURCES) -o $@ $(LINK_STST)

build/left_first_cycle_2048.pl: tools/workload.py
	@mkdir -p build
	$(PYTHON) $< left_first cycle 2048 > $@

CONVERSION_EXAMPLE := ffi_examples/engine/examples/conversion.pl -g 'r(1,X), r(Y,Z)'

run: $(ENGINE) build/left_first_cycle_2048.pl ## Show a conversion, and run one of the paper's benchmarks
	@printf '\n== Subsumptive tabling: the clause that prints `ran` runs twice.\n'
	$(ENGINE) --mode subsumptive $(CONVERSION_EXAMPLE)
	@printf '\n== Retroactive tabling: r(1,X) is converted, and that clause runs once.\n'
	$(ENGINE) --mode retroactive --trace $(CONVERSION_EXAMPLE) 2>&1
	@printf '\n== From the paper: left-recursive path/2 on a cycle of 2048 nodes.\n'
	$(ENGINE) --count --stats build/left_first_cycle_2048.pl -g 'path(f(X),f(Y))'

test-engine: $(ENGINE)
	$(ENGINE_TESTS) engine language database loading tabling references modes negation changes saved readme limits workloads crosscheck

test-engine-xsb: $(ENGINE)
	@if test -d $(XSB_SUB_TESTS); then XSB_SUB_TESTS=$(XSB_SUB_TESTS) $(ENGINE_TESTS) engine-xsb xsb xsb_negation; \
	else $(call skip,the engine on the programs of XSB,swi-prolog-test); fi

test-engine-valgrind: $(ENGINE)
	@if command -v valgrind > /dev/null; then $(ENGINE_TESTS) engine-valgrind valgrind; \
	else $(call skip,the engine under valgrind,valgrind); fi

test-engine-full: $(ENGINE) ## Run the 30 benchmarks at full size and 10,000 random programs of each kind (slow)
	ENGINE_FULL=1 $(ENGINE_TESTS) engine-full workloads crosscheck
