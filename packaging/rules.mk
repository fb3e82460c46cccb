PREFIX ?= /usr/local
LIBDIR ?= lib
HOSTS ?= swi gprolog
OBJCOPY ?= objcopy

STATIC_LIBRARY := build/install/libstst.a
INSTALLED_ENGINE := build/install/stst-engine
STATIC_NEEDS := pthread dl m
TARBALL := build/stst-$(VERSION).tar.gz
PACKAGING_TESTS = CC='$(CC)' CXX='$(CXX)' PYTHONPATH=packaging:packaging/tests $(PYTHON) $(RUN_TESTS)
RUN_TESTS := packaging/tests/run_unittests.py

.PHONY: install uninstall dist abi-baseline test-packaging test-docs test-install test-pip test-swi-pack test-crate
TESTS += test-packaging test-docs

# So that `sudo make install` has nothing left to build.
all: $(STATIC_LIBRARY) $(INSTALLED_ENGINE)

# Cargo's archive defines symbols of Rust's runtime, which clash with those of any other Rust library.
# So link it into one object and hide them. A section group would let the linker merge them after all.
$(STATIC_LIBRARY): build/libstst.a $(LIBRARY)
	@mkdir -p $(@D)
	$(LD) -r --gc-sections --force-group-allocation -o $(@D)/stst.o \
	  $$(nm -D --defined-only $(LIBRARY) | sed 's/.* /-u /') build/libstst.a
	$(OBJCOPY) --wildcard --keep-global-symbol='stst_*' -R .llvmbc -R .llvmcmd --strip-debug $(@D)/stst.o
	rm -f $@
	$(AR) rcs $@ $(@D)/stst.o

# Linked statically, so that it runs wherever LIBDIR is.
$(INSTALLED_ENGINE): $(ENGINE_SOURCES) $(wildcard ffi_examples/engine/*.h) $(HEADERS) $(STATIC_LIBRARY)
	$(COMPILE) $(ENGINE_SOURCES) -o $@ $(LDFLAGS) $(STATIC_LIBRARY) $(STATIC_NEEDS:%=-l%)

# The directories go through the environment, where no character needs quoting.
install uninstall: export STST_PREFIX = $(PREFIX)
install uninstall: export STST_LIBDIR = $(LIBDIR)
install uninstall: export STST_DESTDIR = $(DESTDIR)
install: export STST_HOSTS = $(HOSTS)
INSTALLER = VERSION=$(VERSION) SONAME=$(SONAME) STATIC_NEEDS='$(STATIC_NEEDS)' CC='$(CC)' sh packaging/install.sh

BUILT_HOSTS := $(if $(wildcard build/swi/stst4pl.so),swi) $(if $(wildcard build/stst-gprolog),gprolog)

# pack_install sets this, and PREFIX too, where a pack must install nothing.
ifdef SWIPL_PACK_VERSION
include packaging/swi_pack.mk
else
install: all $(filter $(HOSTS),$(BUILT_HOSTS)) ## Install under PREFIX (/usr/local), with the hosts that were built
	@$(INSTALLER) install
endif

uninstall: ## Remove what `make install` installed, given the same directories
	@$(INSTALLER) uninstall

dist: ## Write the source tarball, build/stst-VERSION.tar.gz, and as .tgz for pack_install
	@mkdir -p build
	sh packaging/dist.sh $(TARBALL)
	cp $(TARBALL) $(TARBALL:.tar.gz=.tgz)

abi-baseline: ## Record the headers' ABI in packaging/abi-baseline.txt
	CC='$(CC)' $(PYTHON) packaging/abi_facts.py include packaging/abi-baseline.txt

test-packaging: $(LIBRARY) $(STATIC_LIBRARY) $(INSTALLED_ENGINE)
	$(PACKAGING_TESTS) packaging test_headers test_abi test_libraries test_installer

test-docs: $(LIBRARY)
	$(PACKAGING_TESTS) docs test_docs

test-install: dist ## Install from the tarball and from a clone, and build the quickstart against each (slow)
	$(PACKAGING_TESTS) install test_fresh_install

test-pip: ## Install the Python package from a wheel, a source package and a git URL (slow)
	$(PACKAGING_TESTS) pip test_packages.Pip

test-swi-pack: dist ## Install library(stst) with pack_install, from the tarball and from a git URL (slow)
	$(PACKAGING_TESTS) swi-pack test_packages.SwiPack

test-crate: ## Build the Rust example against the packaged crate and against a git URL (slow)
	$(PACKAGING_TESTS) crate test_packages.Crate
