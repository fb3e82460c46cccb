.PHONY: test-quickstart
TESTS += test-quickstart

build/quickstart: ffi_examples/quickstart/quickstart.c $(HEADERS) $(LIBRARY)
	$(COMPILE) $< -o $@ $(LINK_STST)

test-quickstart: build/quickstart
	build/quickstart > build/quickstart.txt
	diff ffi_examples/quickstart/expected.txt build/quickstart.txt
	@echo "quickstart: 1 passed, 0 failed"

.PHONY: test-guide
TESTS += test-guide

# The guide's whole programs run with the other pages'. This part of it needs an engine.
build/guide_code.h: docs/guide.md
	@mkdir -p $(@D)
	sed -n '/^## The fast road/,/^## Choosing a mode/p' $< | sed -n '/^```c$$/,/^```$$/{/^```/!p}' > $@

build/guide-engine: ffi_examples/quickstart/guide_engine.c build/guide_code.h $(HEADERS) $(LIBRARY)
	$(COMPILE) -UNDEBUG -Ibuild $< -o $@ $(LINK_STST)

test-guide: build/guide-engine
	$<
	@echo "guide: 1 passed, 0 failed"
