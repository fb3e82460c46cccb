"""Signals and the interpreter's exit, while the library is calling back into Python."""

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


class Exit(PackagingCase):
    def test_a_daemon_thread_is_in_a_hook(self):
        for settings in [("None", 10**6), ("repr", 0)] * 3:
            done = self.attempt(sys.executable, "-c", DAEMON % settings, PYTHONPATH=stst.__path__[0] + "/..")
            self.assertEqual((done.returncode, done.stdout, done.stderr), (0, "[(1,)]\n", ""))
