"""Usage: run_unittests.py NAME MODULE...    Runs the modules' tests. NO_SKIP makes a skip a failure."""

import os
import sys
import unittest

if __name__ == "__main__":
    name, *modules = sys.argv[1:]
    result = unittest.main(module=None, argv=[name, *modules], exit=False).result
    for _, reason in result.skipped:
        print(f"skipped: {reason}")
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    passed = max(result.testsRun - len(failed) - len(result.skipped), 0)
    print(f"{name}: {passed} passed, {len(failed)} failed")
    sys.exit(bool(failed or not passed or (result.skipped and os.environ.get("NO_SKIP"))))
