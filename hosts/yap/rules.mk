YAPTAB_SUITES := build/test-yaptab build/test-yaptab-plain
YAPTAB_TESTS := $(wildcard hosts/yap/tests/*.c)
YAPTAB_INPUTS := $(wildcard hosts/yap/tab.* hosts/yap/tests/*.[ch] hosts/yap/tests/*/* include/stst_yaptab/*.h)
YAPTAB_ENGINE := -D_POSIX_C_SOURCE=200809L -Ihosts/yap/tests
YAPTAB_KEPT := -DSTST_YAPTAB_KEPT_TERMS
YAPTAB_STRICT := $(WARNINGS) -pedantic -fsyntax-only -Iinclude

.PHONY: lint-yap-port test-yap test-yap-port test-yaptab test-yaptab-header test-yaptab-valgrind
TESTS += test-yap-port test-yaptab test-yaptab-header test-yaptab-valgrind
LINTS += lint-yap-port

build/test-yaptab: $(YAPTAB_INPUTS) $(HEADERS) $(LIBRARY)
	$(COMPILE) $(YAPTAB_ENGINE) $(YAPTAB_KEPT) hosts/yap/tab.tries.c $(YAPTAB_TESTS) \
	  $(wildcard hosts/yap/tests/features/*.c) -o $@ $(LINK_STST)

build/test-yaptab-plain: $(YAPTAB_INPUTS) $(HEADERS) $(LIBRARY)
	$(COMPILE) $(YAPTAB_ENGINE) -DPLAIN -Wno-unused-function hosts/yap/tests/plain/tries.c \
	  $(YAPTAB_TESTS) -o $@ $(LINK_STST)

test-yaptab: $(YAPTAB_SUITES)
	build/test-yaptab
	build/test-yaptab-plain

# In both languages: alone, as for YAP 6.3.0, with an engine, and with the engine missing, which
# must be one error.
test-yaptab-header:
	@set -e; passed=0; \
	for compile in '$(CC) -x c -std=c99' '$(CXX) -x c++ -std=c++17'; do \
	  $$compile $(YAPTAB_STRICT) include/stst_yaptab.h; \
	  $$compile $(YAPTAB_STRICT) hosts/yap/tests/plain/yap_6_3_0.c; \
	  $$compile $(YAPTAB_STRICT) $(YAPTAB_ENGINE) $(YAPTAB_KEPT) hosts/yap/tab.tries.c; \
	  errors=$$(LC_ALL=C $$compile $(YAPTAB_STRICT) -DSTST_YAPTAB_IMPLEMENTATION \
	    include/stst_yaptab.h 2>&1 | grep -c 'error: '); \
	  test $$errors = 1; \
	  passed=$$((passed + 4)); \
	done; \
	echo "yaptab-header: $$passed passed, 0 failed"

test-yaptab-valgrind: $(YAPTAB_SUITES)
	@if command -v valgrind > /dev/null; then \
	  for suite in $^; do \
	    valgrind -q --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=all $$suite || exit; \
	  done; \
	else $(call skip,stst_yaptab.h under valgrind,valgrind); fi

test-yap-port:
	@PYTHONPATH=hosts/yap/tests $(PYTHON) $(RUN_TESTS) 'yap port' test_port

lint-yap-port:
	@ruff check hosts/yap/port && ruff format --check hosts/yap/port && mypy --strict hosts/yap/port

# The port refuses some cuts of a recursive call.
YAP_CROSSCHECK = $(PYTHON) tools/crosscheck.py --seeds 0:50 --built-ins --dialect yap --refusal 'cannot cut' \
  --run '$(YAP_STST) -q -l {} -g "catch(go,E,(write(user_error,E),halt(1))),halt"'

test-yap: ## Run the guide's programs and random ones on a ported YAP, named by YAP_STST=COMMAND
	$(PYTHON) hosts/yap/check_port.py '$(YAP_STST)'
	for kind in open extended nested acyclic; do $(YAP_CROSSCHECK) --kind $$kind || exit; done
	for kind in recursive nested; do $(YAP_CROSSCHECK) --kind $$kind --changes mixed --while-reading || exit; done
	$(YAP_CROSSCHECK) --kind moded --header ':- yap_flag(tabling_mode, local).'
