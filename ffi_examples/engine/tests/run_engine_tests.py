"""Usage: run_engine_tests.py NAME SUITE...    Runs test_engine_SUITE.py for each SUITE."""

import sys
import unittest


def main(name: str, *suites: str) -> int:
    tests = unittest.defaultTestLoader.loadTestsFromNames([f"test_engine_{suite}" for suite in suites])
    result = unittest.TextTestRunner().run(tests)
    # A test whose subtests fail is listed once for each of them.
    failed = len({getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors})
    print(f"{name}: {result.testsRun - failed} passed, {failed} failed")
    return 1 if failed or not result.testsRun else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
