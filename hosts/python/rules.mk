.PHONY: test-python
TESTS += test-python

test-python: $(LIBRARY) $(ENGINE)
	CC='$(CC)' PYTHONPATH=hosts/python:hosts/python/tests:packaging/tests \
	  $(PYTHON) $(RUN_TESTS) python $(basename $(notdir $(wildcard hosts/python/tests/test_*.py)))
