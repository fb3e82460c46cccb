"""Letting the library call back into Python.

ctypes drops an exception that ends a callback, and a signal's handler may raise one before the callback's
first line. An interpreter that exits ends a daemon thread at its next callback, which aborts the library.
"""

import atexit
import importlib
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import Any

# `signal` wraps this in conversions to enums, which cost more than a call of the library.
signals = importlib.import_module("_signal")
SIGNALS = sorted(signals.valid_signals())

# The threads that are in a call of `sheltered`, and the one that is ending the interpreter.
inside: set[threading.Thread] = set()
exiting: threading.Thread | None = None


def hook(
    kind: Any, function: Callable[..., int | None], failure: int | None, raised: list[BaseException]
) -> Any:
    """A callback without its context. It keeps an exception in `raised`, and then returns `failure`."""

    def callback(_: object, *args: object) -> int | None:
        try:
            return function(*args)
        except BaseException as error:  # noqa: BLE001 - it is raised when the library has returned
            raised.append(error)
            return failure

    return kind(callback)


def leave_if_exiting() -> None:
    if exiting not in (None, threading.current_thread()):
        raise SystemExit


def sheltered(function: Callable[..., int], *args: object) -> int:
    """Makes a call that may run hooks. The handlers of signals, and the interpreter's exit, wait for it."""
    thread = threading.current_thread()
    every = zip(SIGNALS, map(signals.getsignal, SIGNALS), strict=True)
    handlers = {
        number: each for number, each in every if callable(each) and thread is threading.main_thread()
    }
    arrived: dict[int, FrameType | None] = {}
    waiting = True

    def put_off(number: int, frame: FrameType | None) -> None:
        if waiting:
            arrived[number] = frame
        else:  # another handler raised before this one was put back
            handlers[number](number, frame)

    try:
        inside.add(thread)
        leave_if_exiting()
        for number in handlers:
            signals.signal(number, put_off)
        return function(*args)
    finally:
        waiting = False
        inside.discard(thread)
        for number, handler in handlers.items():
            signals.signal(number, handler)
        for number, frame in arrived.items():
            handlers[number](number, frame)


@atexit.register
def wait_for_hooks() -> None:
    global exiting
    exiting = threading.current_thread()
    while any(thread.is_alive() for thread in inside - {exiting}):
        time.sleep(0.001)
