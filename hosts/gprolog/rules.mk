# GNU Prolog with tabling: build/stst-gprolog interprets a program, and build/stst-gplc compiles it.

GPROLOG := hosts/gprolog
GPLC ?= gplc
GPROLOG_OBJECTS := $(patsubst %.c,build/gprolog/%.o,$(notdir $(wildcard $(GPROLOG)/*.c)) host.c)

.PHONY: gprolog
hosts: gprolog
gprolog: build/stst-gprolog build/stst-gplc

build/gprolog:
	@command -v $(GPLC) >/dev/null || { echo "no $(GPLC); install with: apt-get install gprolog"; false; }
	mkdir -p $@

# The C files go through gplc too, which knows the registers that GNU Prolog reserves.
gprolog_compile = $(GPLC) -c -o $@ $< -C '-std=c11 $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -Iinclude -I$(HOST_COMMON)'

build/gprolog/%.o: $(GPROLOG)/%.c $(wildcard $(GPROLOG)/*.h) $(HOST_C) | build/gprolog
	$(gprolog_compile)

build/gprolog/%.o: $(HOST_COMMON)/%.c $(HOST_C) | build/gprolog
	$(gprolog_compile)

build/gprolog/%.o: $(GPROLOG)/%.pl $(wildcard $(GPROLOG)/*.pl) $(HOST_COMMON)/source.pl | build/gprolog
	GLOBALSZ=262144 $(GPLC) -c -o $@ $<

build/libstst-gprolog.a: build/gprolog/runtime.o $(GPROLOG_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

build/stst-gplc: $(GPROLOG)/stst-gplc build/libstst-gprolog.a
	install $< $@

build/stst-gprolog: build/gprolog/main.o build/stst-gplc $(LIBRARY)
	GPLC=$(GPLC) build/stst-gplc -o $@ $< $(addprefix -L ,$(LDFLAGS))

.PHONY: test-gprolog test-gprolog-installed
TESTS += test-gprolog

test-gprolog: $(LIBRARY)
	@if command -v $(GPLC) >/dev/null; then $(MAKE) --no-print-directory test-gprolog-installed; \
	else $(call skip,the GNU Prolog binding,$(HOST_PACKAGES)); fi

GPROLOG_TESTS := $(GPROLOG)/tests
GPROLOG_COMPILED := $(GPROLOG_TESTS)/run_compiled.sh
GPROLOG_KINDS := ground open cut extended stratified nested acyclic moded negation \
  'negation --plain-negation' 'ground --abolish' 'recursive --changes mixed' \
  'negation --changes incremental --while-reading'

# The tests start hundreds of processes, and a smaller table of atoms starts faster.
test-gprolog-installed: export MAX_ATOM = 65536
test-gprolog-installed: gprolog
	@for mode in $(HOST_MODES); do \
	  timeout 300 build/stst-gprolog --mode $$mode $(GPROLOG_TESTS)/test_gprolog.pl -g "run_all_but([], 'gprolog $$mode')" && \
	  timeout 300 $(GPROLOG_COMPILED) --mode $$mode $(GPROLOG_TESTS)/test_compiled.pl -g "run_compiled('gplc $$mode')" \
	  || exit 1; done
	@sh $(GPROLOG_TESTS)/test_command.sh build/stst-gprolog
	@XSB_TESTS=$(XSB_TESTS) PYTHONPATH=$(GPROLOG_TESTS) $(PYTHON) $(RUN_TESTS) 'gprolog programs' \
	  $(basename $(notdir $(wildcard $(GPROLOG_TESTS)/test_*.py)))
	@if test -d $(XSB_TESTS); then timeout 300 build/stst-gprolog $(GPROLOG_TESTS)/test_xsb.pl -g "run_xsb('$(XSB_TESTS)')"; \
	else $(call skip,GNU Prolog on the programs of XSB,$(HOST_PACKAGES)); fi
	@for kind in $(GPROLOG_KINDS); do \
	  $(PYTHON) tools/crosscheck.py --kind $$kind --seeds $(HOST_SEEDS) --batch 40 --timeout 60 \
	    --run 'build/stst-gprolog {} -g go' --run '$(GPROLOG_COMPILED) {} -g go' || exit 1; done

.PHONY: bench-gprolog
bench-gprolog: gprolog ## Time GNU Prolog interpreted and compiled, on both suites
	@PYTHONPATH=tools $(PYTHON) $(GPROLOG)/compare_roads.py
