# library(stst) for SWI-Prolog, in build/swi.

SWI := ffi_examples/swi
SWIPL ?= swipl
SWI_HOME = $(shell $(SWIPL) --home 2>/dev/null)
SWI_LIBRARY := build/swi/stst4pl.so build/swi/stst.pl \
  $(addprefix build/swi/stst/,evaluation.pl continuations.pl source.pl)

.PHONY: swi
hosts: swi
swi: $(SWI_LIBRARY)

# The swipl that loads it supplies the PL_ functions.
build/swi/stst4pl.so: $(wildcard $(SWI)/*.[ch]) $(HOST_C) $(LIBRARY)
	@test -n "$(SWI_HOME)" || { echo "no $(SWIPL); install with: apt-get install swi-prolog-nox"; false; }
	@mkdir -p $(@D)
	$(COMPILE) -shared -fPIC -fvisibility=hidden -fno-plt -isystem $(SWI_HOME)/include -I$(HOST_COMMON) \
	  -o $@ $(filter %.c,$^) $(LINK_STST) -Wl,-rpath,'$$ORIGIN/..'

build/swi/stst.pl: $(SWI)/stst.pl
	install -D -m 644 $< $@

build/swi/stst/%.pl: $(SWI)/%.pl
	install -D -m 644 $< $@

# The shared file, as a module.
build/swi/stst/source.pl: $(SWI)/source_module.pl $(HOST_COMMON)/source.pl
	@mkdir -p $(@D)
	cat $^ > $@

RUN_SWI = $(SWIPL) -f none --no-packs --on-error=status -p library=build/swi

# Exit with 1 after an error, as crosscheck expects of a refusal.
SWI_GO := -g "catch(go, Error, (print_message(error, Error), fail))" -t halt

.PHONY: test-swi test-swi-installed
TESTS += test-swi

test-swi: $(LIBRARY)
	@if test -n "$(SWI_HOME)"; then $(MAKE) --no-print-directory test-swi-installed; \
	else $(call skip,the SWI-Prolog binding,$(HOST_PACKAGES)); fi

test-swi-installed: $(SWI_LIBRARY)
	@for mode in $(HOST_MODES); do \
	  timeout 300 $(RUN_SWI) -g "create_prolog_flag(stst_table_mode, $$mode, [])" \
	    -g "consult('$(SWI)/test_swi')" -g "run_cases('swi $$mode')" || exit 1; done
	@if test -d $(XSB_TESTS); then timeout 600 $(RUN_SWI) -g "run_xsb('$(XSB_TESTS)')" $(SWI)/test_xsb.pl; \
	else $(call skip,SWI-Prolog on the programs of XSB,$(HOST_PACKAGES)); fi
	@$(call host_crosscheck,--header ':- use_module(library(stst)).' --run '$(RUN_SWI) $(SWI_GO) {}')
