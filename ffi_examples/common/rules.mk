# What the bindings for SWI-Prolog and GNU Prolog share. Each adds itself to `hosts`.

HOST_COMMON := ffi_examples/common
HOST_C := $(HOST_COMMON)/host.c $(HOST_COMMON)/host.h $(HEADERS)

.PHONY: hosts
hosts: ## Build the bindings for SWI-Prolog and GNU Prolog

HOST_PACKAGES := gprolog swi-prolog-nox swi-prolog-test
HOST_MODES := variant subsumptive retroactive
XSB_TESTS ?= /usr/lib/swi-prolog/test/Tests/xsb
HOST_SEEDS ?= 0:15

# $(call host_crosscheck,OPTIONS) runs random programs of each kind, in mixed modes. The last two
# kinds may cut a recursive call, which both bindings refuse.
host_crosscheck = for kind in ground open cut \
  'extended --refusal incomplete_table' 'stratified --refusal incomplete_table'; do \
  $(PYTHON) tools/crosscheck.py --kind $$kind --seeds $(HOST_SEEDS) $(1) || exit 1; done
