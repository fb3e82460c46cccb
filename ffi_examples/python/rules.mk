.PHONY: test-python
TESTS += test-python

test-python: $(LIBRARY) $(ENGINE)
	CC='$(CC)' PYTHONPATH=ffi_examples/python:ffi_examples/python/tests:packaging/tests \
	  $(PYTHON) $(RUN_TESTS) python $(basename $(notdir $(wildcard ffi_examples/python/tests/test_*.py)))
