# build/stst-gprolog: GNU Prolog with tabling.

GPROLOG := ffi_examples/gprolog
GPLC ?= gplc

# In KiB. GNU Prolog's stacks cannot grow, but only the part in use takes memory.
GPROLOG_SIZES := --global-size 1048576 --local-size 524288 --trail-size 262144 --max-atom 1048576

.PHONY: gprolog
hosts: gprolog
gprolog: build/stst-gprolog

# The C files go through gplc too, which knows the registers that GNU Prolog reserves.
build/stst-gprolog: $(wildcard $(GPROLOG)/*.[ch]) $(addprefix $(GPROLOG)/,main.pl evaluation.pl tables.pl loading.pl) \
    $(HOST_COMMON)/source.pl $(HOST_C) $(LIBRARY)
	@command -v $(GPLC) >/dev/null || { echo "no $(GPLC); install with: apt-get install gprolog"; false; }
	$(GPLC) -o $@ $(GPROLOG_SIZES) $(GPROLOG)/main.pl $(filter %.c,$^) \
	  -C '-std=c11 $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -Iinclude -I$(HOST_COMMON)' \
	  $(addprefix -L ,$(LINK_STST))

.PHONY: test-gprolog test-gprolog-installed
TESTS += test-gprolog

test-gprolog: $(LIBRARY)
	@if command -v $(GPLC) >/dev/null; then $(MAKE) --no-print-directory test-gprolog-installed; \
	else $(call skip,the GNU Prolog binding,$(HOST_PACKAGES)); fi

test-gprolog-installed: build/stst-gprolog
	@for mode in $(HOST_MODES); do \
	  timeout 300 $< --mode $$mode $(GPROLOG)/test_gprolog.pl -g "run_cases('gprolog $$mode')" || exit 1; done
	@sh $(GPROLOG)/test_command.sh $<
	@if test -d $(XSB_TESTS); then timeout 300 $< $(GPROLOG)/test_xsb.pl -g "run_xsb('$(XSB_TESTS)')"; \
	else $(call skip,GNU Prolog on the programs of XSB,$(HOST_PACKAGES)); fi
	@$(call host_crosscheck,--run '$< {} -g go')
