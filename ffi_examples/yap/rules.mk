YAPTAB_SUITE := build/test-yaptab
YAPTAB_SOURCES := ffi_examples/yap/tab.tries.c $(wildcard ffi_examples/yap/tests/*.c)
YAPTAB_ENGINE := -D_POSIX_C_SOURCE=200809L -Iffi_examples/yap/tests
YAPTAB_STRICT := $(WARNINGS) -pedantic -fsyntax-only -Iinclude

.PHONY: test-yaptab test-yaptab-header test-yaptab-valgrind
TESTS += test-yaptab test-yaptab-header test-yaptab-valgrind

$(YAPTAB_SUITE): $(YAPTAB_SOURCES) $(wildcard ffi_examples/yap/tests/*.h) $(HEADERS) $(LIBRARY)
	$(COMPILE) $(YAPTAB_ENGINE) $(YAPTAB_SOURCES) -o $@ $(LINK_STST)

test-yaptab: $(YAPTAB_SUITE)
	$(YAPTAB_SUITE)

# In both languages: alone, with an engine, and with the engine missing, which must be one error.
test-yaptab-header:
	@set -e; passed=0; \
	for compile in '$(CC) -x c -std=c99' '$(CXX) -x c++ -std=c++17'; do \
	  $$compile $(YAPTAB_STRICT) include/stst_yaptab.h; \
	  $$compile $(YAPTAB_STRICT) $(YAPTAB_ENGINE) ffi_examples/yap/tab.tries.c; \
	  errors=$$(LC_ALL=C $$compile $(YAPTAB_STRICT) -DSTST_YAPTAB_IMPLEMENTATION \
	    include/stst_yaptab.h 2>&1 | grep -c 'error: '); \
	  test $$errors = 1; \
	  passed=$$((passed + 3)); \
	done; \
	echo "yaptab-header: $$passed passed, 0 failed"

test-yaptab-valgrind: $(YAPTAB_SUITE)
	@if command -v valgrind > /dev/null; then \
	  valgrind -q --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=all $(YAPTAB_SUITE); \
	else $(call skip,stst_yaptab.h under valgrind,valgrind); fi
