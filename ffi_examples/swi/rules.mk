# library(stst) for SWI-Prolog, in build/swi.

SWI := ffi_examples/swi
SWIPL ?= swipl
SWI_HOME = $(shell $(SWIPL) --home 2>/dev/null)
SWI_BUILD ?= build/swi
SWI_PARTS := $(filter-out test_% stst.pl source_module.pl,$(notdir $(wildcard $(SWI)/*.pl))) source.pl
SWI_LIBRARY := $(addprefix $(SWI_BUILD)/,stst4pl.so stst.pl $(addprefix stst/,$(SWI_PARTS)))

.PHONY: swi swi-release
hosts: swi
swi: $(SWI_LIBRARY)

# Changes when SWIPL names another release, as the foreign part fits only one.
$(SWI_BUILD)/.release: swi-release
	@test -n "$(SWI_HOME)" || { echo "no $(SWIPL); install with: apt-get install swi-prolog-nox"; false; }
	@mkdir -p $(@D)
	@$(SWIPL) --version | cmp -s - $@ || $(SWIPL) --version > $@

# The swipl that loads it supplies the PL_ functions. libstst is beside it or one folder up.
$(SWI_BUILD)/stst4pl.so: $(wildcard $(SWI)/*.[ch]) $(HOST_C) $(LIBRARY) $(SWI_BUILD)/.release
	$(COMPILE) -shared -fPIC -flto -fvisibility=hidden -fno-plt -isystem $(SWI_HOME)/include -I$(HOST_COMMON) \
	  -o $@ $(filter %.c,$^) $(LINK_STST) -Wl,-rpath,'$$ORIGIN/..'

$(SWI_BUILD)/stst.pl: $(SWI)/stst.pl
	@install -D -m 644 $< $@

$(SWI_BUILD)/stst/%.pl: $(SWI)/%.pl
	@install -D -m 644 $< $@

# The shared file, as a module.
$(SWI_BUILD)/stst/source.pl: $(SWI)/source_module.pl $(HOST_COMMON)/source.pl
	@mkdir -p $(@D)
	@cat $^ > $@

RUN_SWI = $(SWIPL) -f none --no-packs --on-error=status -p library=$(SWI_BUILD)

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
	@$(call host_crosscheck,--batch 50 --header ':- use_module(library(stst)).' --run '$(RUN_SWI) $(SWI_GO) {}')
