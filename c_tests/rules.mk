C_TESTS := build/c-tests
C_TEST_SOURCES := $(wildcard c_tests/*.c)
C_SUITES := paper scheduler input hooks sizes memory threads show file file_safety
C_SUITES += references loaders abolish demand moded negation games level lazy packed

.PHONY: test-c test-c-dot test-valgrind
TESTS += test-c test-c-dot

$(C_TESTS): $(C_TEST_SOURCES) $(wildcard c_tests/*.h) $(HEADERS) $(LIBRARY)
	$(COMPILE) -D_POSIX_C_SOURCE=200809L -pthread $(C_TEST_SOURCES) -o $@ $(LINK_STST)

test-c: $(C_TESTS)
	$(C_TESTS) c-tests $(C_SUITES)

test-c-dot: $(C_TESTS)
	@if command -v dot > /dev/null; then $(C_TESTS) c-tests-dot dot; \
	else $(call skip,drawing tables with dot,graphviz); fi

test-valgrind: $(C_TESTS) ## Run the C suites under valgrind, with leak checks
	@if command -v valgrind > /dev/null; then \
	  valgrind --quiet --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=all \
	    --show-leak-kinds=all $(C_TESTS) c-tests-valgrind --small $(C_SUITES); \
	else $(call skip,the C suites under valgrind,valgrind); fi
