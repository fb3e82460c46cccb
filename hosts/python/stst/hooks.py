"""Letting the library call back into Python.

ctypes drops an exception that ends a callback, and a signal's handler may raise one before a function's
first line. An interpreter that exits ends a daemon thread at its next callback, which aborts the library.
"""

import atexit
import os
import time
from collections.abc import Callable, Iterator
from ctypes import CFUNCTYPE, c_size_t, c_uint64, c_void_p, cast
from threading import get_ident
from typing import Any

# The threads that are in a call of the library, and the one that is ending the interpreter and waits for them.
inside: set[int] = set()
exiting: int | None = None
os.register_at_fork(after_in_child=inside.clear)

# As an index, it is past the end of any list.
LOG_CONTEXT = 2**31 - 1


def hook(kind: Any, function: Callable[..., int], failure: int, raised: list[BaseException]) -> Any:
    """A callback without its context. It keeps an exception in `raised`, and at worst returns `failure`.

    No function is entered: the callback resumes a generator that waits inside its `try`. For that, ctypes
    calls a class whose `__init__` stores the arguments, and then asks the instance for its `__index__`.
    """
    call = Exception()

    def serve() -> Iterator[int]:
        result, attempts = failure, 0
        while True:
            try:
                while True:
                    try:
                        while True:
                            if attempts == 0:
                                attempts = 2  # a signal may spoil one
                                yield result
                            result, attempts = function(*call.args[1:]), 0
                    except GeneratorExit:
                        return
                    except BaseException as error:  # noqa: BLE001 - it is raised when the library has returned
                        # Whoever clears the traceback's frames must not end this one.
                        error.__traceback__ = error.__traceback__ and error.__traceback__.tb_next
                        raised[:] = raised or [error]
                        result, attempts = failure, attempts and attempts - 1
            except BaseException:  # noqa: BLE001, S110 - a second signal, that waited behind the first
                pass

    server = serve()
    next(server)
    if raised:
        raise raised.pop()
    resume = type("Resume", (), {"__init__": call.__init__, "__index__": server.__next__})  # type: ignore[misc]
    return cast(CFUNCTYPE(kind._restype_ or c_size_t, *kind._argtypes_)(resume), kind)


def log(keys: list[int]) -> Any:
    """A hook that appends its key, given LOG_CONTEXT. It runs no Python code, so no signal's handler either."""
    return CFUNCTYPE(None, c_void_p, c_uint64)(keys.insert)


def require_stack(frames: int = 12) -> None:
    """Raises RecursionError now, since ctypes would disguise it, or drop it in a hook."""
    if frames:
        require_stack(frames - 1)


def leave_if_exiting() -> None:
    if exiting not in (None, get_ident()):
        raise SystemExit


def sheltered(function: Callable[..., int], *args: object) -> int:
    """Makes a call that may run hooks. The interpreter's exit waits for it."""
    try:
        inside.add(get_ident())
        leave_if_exiting()
        return function(*args)
    finally:
        inside.discard(get_ident())


@atexit.register
def wait_for_hooks() -> None:
    global exiting
    exiting = get_ident()
    while inside - {exiting}:
        time.sleep(0.001)
