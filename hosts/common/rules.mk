# What the bindings for SWI-Prolog and GNU Prolog share. Each adds itself to `hosts`.

HOST_COMMON := hosts/common
HOST_C := $(HOST_COMMON)/host.c $(HOST_COMMON)/host.h $(HEADERS)

.PHONY: hosts
hosts: ## Build the bindings for SWI-Prolog and GNU Prolog

HOST_PACKAGES := gprolog swi-prolog-nox swi-prolog-test
HOST_MODES := variant subsumptive retroactive
XSB_TESTS ?= /usr/lib/swi-prolog/test/Tests/xsb
HOST_SEEDS ?= 0:15
