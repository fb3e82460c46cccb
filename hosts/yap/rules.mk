YAPTAB_SUITES := build/test-yaptab build/test-yaptab-plain
YAPTAB_TESTS := $(wildcard hosts/yap/tests/*.c)
YAPTAB_INPUTS := $(wildcard hosts/yap/tab.* hosts/yap/tests/*.[ch] hosts/yap/tests/*/* include/stst_yaptab/*.h)
YAPTAB_ENGINE := -D_POSIX_C_SOURCE=200809L -Ihosts/yap/tests
YAPTAB_KEPT := -DSTST_YAPTAB_KEPT_TERMS
YAPTAB_STRICT := $(WARNINGS) -pedantic -fsyntax-only -Iinclude

.PHONY: test-yap test-yaptab test-yaptab-header test-yaptab-valgrind
TESTS += test-yaptab test-yaptab-header test-yaptab-valgrind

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

test-yap: ## Run the porting guide's programs on a ported YAP, named by YAP_STST=COMMAND
	$(PYTHON) hosts/yap/check_port.py '$(YAP_STST)'
