# library(stst) for SWI-Prolog, in build/swi.

SWI := hosts/swi
SWIPL ?= swipl
SWI_HOME = $(shell $(SWIPL) --home 2>/dev/null)
SWI_BUILD ?= build/swi
SWI_PROLOG := $(wildcard $(SWI)/*.pl $(SWI)/private/*.pl)
SWI_PARTS := $(filter-out test_% stst.pl source_module.pl,$(SWI_PROLOG:$(SWI)/%=%)) source.pl
SWI_LIBRARY := $(addprefix $(SWI_BUILD)/,stst4pl.so stst.pl $(addprefix stst/,$(SWI_PARTS)))

.PHONY: swi swi-release
hosts: swi
swi: $(SWI_LIBRARY)

# Changes when SWIPL names another release, as the foreign part fits only one.
$(SWI_BUILD)/.release: swi-release
	@test -n "$(SWI_HOME)" || { echo "no $(SWIPL); install with: apt-get install swi-prolog-nox"; false; }
	@mkdir -p $(@D)
	@$(SWIPL) --version | cmp -s - $@ || $(SWIPL) --version > $@

# The swipl that loads it supplies the PL_ functions. libstst is linked in, so that a saved state
# can carry the whole as one file.
$(SWI_BUILD)/stst4pl.so: $(wildcard $(SWI)/*.[ch] $(SWI)/private/*.[ch]) $(HOST_C) $(LIBRARY) $(SWI_BUILD)/.release
	$(COMPILE) -shared -fPIC -flto -fvisibility=hidden -fno-plt -isystem $(SWI_HOME)/include -I$(HOST_COMMON) \
	  -o $@ $(filter %.c,$^) $(LDFLAGS) build/libstst.a -Wl,--exclude-libs,ALL,--gc-sections $(STATIC_NEEDS:%=-l%)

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

.PHONY: test-swi test-swi-installed test-swi-suites
TESTS += test-swi

test-swi: $(LIBRARY)
	@if test -n "$(SWI_HOME)"; then $(MAKE) --no-print-directory test-swi-installed; \
	else $(call skip,the SWI-Prolog binding,$(HOST_PACKAGES)); fi

SWI_TESTS ?= $(dir $(XSB_TESTS))
SWI_KINDS := ground open cut nested acyclic moded negation extended stratified 'negation --abolish'
SWI_KINDS += 'negation --plain-negation --mode all'
SWI_KINDS += 'recursive --changes mixed --while-reading' 'recursive --changes monotonic' \
  $(foreach kind,nested moded negation,'$(kind) --changes mixed --mode all')

# Some suites mostly sleep, so several run at once.
test-swi-suites: $(SWI_LIBRARY)
	@if $(RUN_SWI) -g "exists_source(library(plunit)) -> halt(0) ; halt(1)"; then \
	  $(RUN_SWI) -g list_suites -t halt $(SWI)/test_suites.pl | xargs -P 4 -I SUITE \
	    timeout 120 $(RUN_SWI) -q -g "run_suite('$(SWI_TESTS)', 'SUITE')" -t 'halt(1)' $(SWI)/test_suites.pl; \
	else $(call skip,the suites of SWI-Prolog,$(HOST_PACKAGES)); fi

# The last mode runs without the short road of cells.h, so that both roads are tested.
test-swi-installed: $(SWI_LIBRARY)
	@for mode in $(HOST_MODES); do \
	  if test $$mode = $(lastword $(HOST_MODES)); then export STST_FOREIGN_INTERFACE_ONLY=1; fi; \
	  timeout 300 $(RUN_SWI) -g "create_prolog_flag(stst_table_mode, $$mode, [])" \
	    -g "consult('$(SWI)/test_swi')" -g "run_cases('swi $$mode')" || exit 1; done
	@timeout 300 $(RUN_SWI) -g "run_cases('swi changing')" -t 'halt(1)' $(SWI)/test_changing.pl
	@SWIPL=$(SWIPL) SWI_BUILD=$(SWI_BUILD) $(PYTHON) -B $(SWI)/test_processes.py
	@if test -d $(XSB_TESTS); then timeout 600 $(RUN_SWI) -g "run_xsb('$(XSB_TESTS)')" $(SWI)/test_xsb.pl && \
	  $(MAKE) --no-print-directory test-swi-suites; \
	else $(call skip,SWI-Prolog on its own test suites,$(HOST_PACKAGES)); fi
	@for kind in $(SWI_KINDS); do $(PYTHON) tools/crosscheck.py --kind $$kind --seeds $(HOST_SEEDS) --batch 50 \
	  --header ':- use_module(library(stst)).' --run '$(RUN_SWI) $(SWI_GO) {}' || exit 1; done
