.PHONY: test-quickstart
TESTS += test-quickstart

build/quickstart: ffi_examples/quickstart/quickstart.c $(HEADERS) $(LIBRARY)
	$(COMPILE) $< -o $@ $(LINK_STST)

test-quickstart: build/quickstart
	build/quickstart > build/quickstart.txt
	diff ffi_examples/quickstart/expected.txt build/quickstart.txt
	@echo "quickstart: 1 passed, 0 failed"
