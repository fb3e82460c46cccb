CXXFLAGS ?= -O1 -g

.PHONY: test-cpp
TESTS += test-cpp

build/cpp-%: ffi_examples/cpp/%.cpp ffi_examples/cpp/stst.hpp $(HEADERS) $(LIBRARY)
	$(CXX) -std=c++17 $(WARNINGS) -pedantic $(CPPFLAGS) $(CXXFLAGS) -Iinclude $< -o $@ $(LINK_STST)

ifneq ($(shell command -v $(firstword $(CXX))),)
test-cpp: build/cpp-brackets build/cpp-test_wrapper
	test "$$(build/cpp-brackets 8-4/2-1 | xargs)" = "1 4 5 7"
	test "$$(build/cpp-brackets 1/2-2 2>&1)" = "brackets: division by zero"
	build/cpp-test_wrapper
else
test-cpp:
	@$(call skip,the C++ example,g++)
endif
