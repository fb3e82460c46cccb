"""Signals and the interpreter's exit, while the library is calling back into Python."""

import importlib.util
import signal
import sys
import unittest

import stst
from packaging_case import PackagingCase
from test_python_tabling import CYCLE, closure, table_path

DAEMON = """
import atexit, threading
atexit.register(lambda: print(list(late(...))))
import stst
started = threading.Event()
late = stst.Space().relation()(lambda n: [(1,)])

def work():
    space = stst.Space(trace=%s)
    names = space.relation()(lambda n: ((str(k),) for k in range(2000)))
    while True:
        space.abolish()
        list(names(...))
        started.set()
        for _ in range(%d):
            space.show()

threading.Thread(target=work, daemon=True).start()
started.wait()
"""


INTERRUPTED = """
import gc, random, signal, stst
random.seed(1)
signal.signal(signal.SIGALRM, signal.default_int_handler)
space = stst.Space()
count = space.relation()(lambda n: [(0,), count(...).then(lambda n: [(n + 1,)])])
words = space.relation(keep={"w": stst.Keep.MAX})(lambda w: [("a",), words(...).then(lambda w: [(w + "a",)])])
gc.freeze()
for nth in range(400):
    try:
        signal.setitimer(signal.ITIMER_REAL, random.uniform(0.0001, 0.001))
        list([count, words][nth % 2](...))
    except KeyboardInterrupt:
        pass
    gc.collect()
    space.abolish()
"""
HANDLERS = """
import ctypes, faulthandler, signal, stst
def installed(number):
    action = ctypes.create_string_buffer(256)
    ctypes.CDLL(None).sigaction(number, None, action)
    return action[:16], action[136:140]
signal.signal(signal.SIGUSR1, print)
signal.siginterrupt(signal.SIGUSR1, False)
faulthandler.register(signal.SIGUSR1, chain=True)
before = installed(signal.SIGUSR1)
%s
assert installed(signal.SIGUSR1) == before
"""
USE = """
import stst
with stst.Space(trace=repr) as space:
    least = space.relation(keep={"x": stst.Keep.MIN})(lambda x: [("b",), ("a",)])
    assert list(least(...)) == [("a",)] and space.show()
"""


class Noisy(str):
    """An atom that does something while the library asks for its name."""

    def encode(self, *args, **keywords):
        self.action()
        return super().encode(*args, **keywords)


class Signals(unittest.TestCase):
    def setUp(self):
        self.addCleanup(
            signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler)
        )

    def test_what_a_hook_raises_arrives(self):
        for action, error in (
            (lambda: signal.raise_signal(signal.SIGINT), KeyboardInterrupt),
            ([].pop, IndexError),
        ):
            with self.subTest(error), stst.Space(trace=lambda _: None) as space:
                name = Noisy("name")
                name.action = action
                same = space.relation()(lambda x: [(x,)])
                self.assertRaises(error, bool, same(name))
                name.action = lambda: None
                self.assertTrue(same(name))
                name.action = action
                self.assertRaises(error, space.show)
                self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)

    def test_a_signal_at_any_moment_arrives(self):
        fired = []

        def interrupt(*_):
            fired.append(True)
            raise KeyboardInterrupt

        self.addCleanup(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, interrupt))
        with stst.Space(trace=lambda _: None) as space:
            names = space.relation()(lambda n: ((str(k),) for k in range(300)))
            list(names(...))
            for nth in range(100):
                fired.clear()
                with self.assertRaises(KeyboardInterrupt):
                    signal.setitimer(signal.ITIMER_REAL, 1e-5 * (nth + 1))
                    while not fired:
                        space.show()
            self.assertEqual(set(table_path(space, CYCLE)(..., ...)), closure(CYCLE))


class Processes(PackagingCase):
    def check(self, program):
        done = self.attempt(sys.executable, "-c", program, PYTHONPATH=stst.__path__[0] + "/..")
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_interrupts_and_then_garbage_collections(self):
        self.check(INTERRUPTED)

    def test_handlers_are_left_alone(self):
        self.check(HANDLERS % USE)

    def test_a_sub_interpreter(self):
        if not importlib.util.find_spec("_testcapi"):
            self.skipTest("the Python package in a sub-interpreter, which this Python cannot start")
        self.check(f"import _testcapi; assert _testcapi.run_in_subinterp({USE!r}) == 0")

    def test_a_daemon_thread_is_in_a_hook(self):
        for settings in [("None", 10**6), ("repr", 0)] * 3:
            done = self.attempt(sys.executable, "-c", DAEMON % settings, PYTHONPATH=stst.__path__[0] + "/..")
            self.assertEqual((done.returncode, done.stdout, done.stderr), (0, "[(1,)]\n", ""))
