C_TESTS := build/c-tests
C_TEST_SOURCES := $(wildcard c_tests/*.c)
C_SUITES := paper scheduler input hooks sizes memory threads show file file_safety
C_SUITES += references loaders abolish demand moded negation games level lazy packed changing pool report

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
	    --show-leak-kinds=all --fair-sched=try --suppressions=c_tests/valgrind.supp \
	    $(C_TESTS) c-tests-valgrind --small $(C_SUITES); \
	else $(call skip,the C suites under valgrind,valgrind); fi

# Rust's own library is not built again, so only the project's code and its crates are watched.
TSAN_OUT := build/tsan/$(shell uname -m)-unknown-linux-gnu/debug
.PHONY: test-tsan
test-tsan: ## Run the C suites of threads under ThreadSanitizer (needs a nightly toolchain)
	RUSTFLAGS='-Zsanitizer=thread -Cunsafe-allow-abi-mismatch=sanitizer' $(CARGO) +nightly rustc --lib --locked \
	  --crate-type staticlib --target $(shell uname -m)-unknown-linux-gnu --target-dir build/tsan
	$(COMPILE) -D_POSIX_C_SOURCE=200809L -pthread $(C_TEST_SOURCES) $(TSAN_OUT)/libstst.a -o build/c-tests-tsan \
	  -Wl,--whole-archive "$$(rustc +nightly --print target-libdir)"/librustc-nightly_rt.tsan.a -Wl,--no-whole-archive -ldl -lm
	TSAN_OPTIONS=halt_on_error=1 build/c-tests-tsan c-tests-tsan --small threads pool
