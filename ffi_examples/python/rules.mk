.PHONY: test-python
TESTS += test-python

test-python: $(LIBRARY)
	CC='$(CC)' PYTHONPATH=ffi_examples/python:ffi_examples/python/tests:packaging/tests \
	  $(PYTHON) $(RUN_TESTS) python test_python_abi test_python_tabling test_python_demo
