PREFIX ?= /usr/local
LIBDIR ?= lib
OBJCOPY ?= objcopy

STATIC_LIBRARY := build/install/libstst.a
INSTALLED_ENGINE := build/install/stst-engine
STATIC_NEEDS := pthread dl m
TARBALL := build/stst-$(VERSION).tar.gz
PACKAGING_TESTS = CC='$(CC)' CXX='$(CXX)' PYTHONPATH=packaging:packaging/tests $(PYTHON) $(RUN_TESTS)
RUN_TESTS := packaging/tests/run_unittests.py

.PHONY: install uninstall dist abi-baseline test-packaging test-docs test-install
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
INSTALLER = VERSION=$(VERSION) SONAME=$(SONAME) STATIC_NEEDS='$(STATIC_NEEDS)' CC='$(CC)' sh packaging/install.sh

install: $(LIBRARY) $(STATIC_LIBRARY) $(INSTALLED_ENGINE) ## Install under PREFIX (/usr/local); LIBDIR and DESTDIR work too
	@$(INSTALLER) install

uninstall: ## Remove what `make install` installed, given the same directories
	@$(INSTALLER) uninstall

dist: ## Write the source tarball, build/stst-VERSION.tar.gz
	@mkdir -p build
	sh packaging/dist.sh $(TARBALL)

abi-baseline: ## Record the headers' ABI in packaging/abi-baseline.txt
	CC='$(CC)' $(PYTHON) packaging/abi_facts.py include packaging/abi-baseline.txt

test-packaging: $(LIBRARY) $(STATIC_LIBRARY) $(INSTALLED_ENGINE)
	$(PACKAGING_TESTS) packaging test_headers test_abi test_libraries test_installer

test-docs: $(LIBRARY)
	$(PACKAGING_TESTS) docs test_docs

test-install: dist ## Install from the tarball and from a clone, and build the quickstart against each (slow)
	$(PACKAGING_TESTS) install test_fresh_install
