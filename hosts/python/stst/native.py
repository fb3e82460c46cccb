"""An open stst_space: statuses become exceptions, and token arrays become lists."""

import ctypes
import struct
import weakref
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import starmap
from threading import current_thread, get_ident, main_thread
from typing import Any

from . import abi, hooks
from .abi import BLOB, ERROR_BUFFER, lib
from .terms import Row, Terms, Token

TOKEN = struct.Struct("IIQ")
ERRORS = {
    abi.ERROR_STATE: abi.StateError,
    abi.ERROR_MEMORY: abi.MemoryLimitError,
    abi.ERROR_INCOMPLETE: abi.IncompleteError,
    abi.ERROR_FILE: abi.FileError,
    abi.ERROR_FORMAT: abi.FileError,
}
EVENT_KINDS = {value: name[6:].lower() for name, value in vars(abi).items() if name.startswith("EVENT_")}


@dataclass(frozen=True)
class Event:
    """What a tracer hears. `kind` is generator, consumer, loader, convert, restart, complete or abandon."""

    kind: str
    subgoal: str
    producer: str


class Native:
    def __init__(self, trace: Callable[[Event], object] | None) -> None:
        self.terms = terms = Terms()
        self.trace = trace
        # What hooks leave for when the library has returned.
        self.events: list[Event] = []
        self.raised: list[BaseException] = []
        self.pieces: list[bytes] = []
        events, pieces = self.events, self.pieces

        def name_key(key: int, buffer: int, capacity: int) -> int:
            name = terms.name(key).encode(errors="replace")
            ctypes.memmove(buffer, name, min(len(name), capacity))
            return len(name)

        def note(pointer: Any) -> int:
            event = pointer.contents
            kind = EVENT_KINDS.get(event.kind, "unknown")
            events.append(Event(kind, event.subgoal_text.decode(), event.producer_text.decode()))
            return 0

        def compare(left: Any, right: Any) -> int:
            return terms.compare(read_token(left), read_token(right))

        def write(text: int, length: int) -> int:
            hooks.leave_if_exiting()
            pieces.append(ctypes.string_at(text, length))
            return 0

        self.write = hooks.hook(abi.Write, write, 1, self.raised)
        options = abi.Options(ctypes.sizeof(abi.Options), context=hooks.LOG_CONTEXT)
        logs = hooks.log(terms.atoms.held), hooks.log(terms.atoms.released)
        options.hold_key, options.release_key = (ctypes.cast(log, ctypes.c_void_p) for log in logs)
        options.compare = hooks.hook(abi.Compare, compare, 0, self.raised)
        options.name_key = hooks.hook(abi.NameKey, name_key, 0, self.raised)
        if trace:
            options.trace = hooks.hook(abi.Trace, note, 0, self.raised)
        self.pointer = ctypes.c_void_p()
        if (status := lib.stst_open(options, self.pointer)) < 0:
            raise abi.Error(lib.stst_status_text(status).decode())
        # The finalizer keeps the options, and so the hooks, until the space has closed.
        self.finalizer = weakref.finalize(self, close, self.pointer, options, logs)
        # A daemon thread may be using the space until the process ends.
        self.finalizer.atexit = False
        # None once the space is closed.
        self.thread: int | None = get_ident()
        self.may_be_ended = current_thread() is not main_thread()
        self.length, self.count = ctypes.c_size_t(), ctypes.c_size_t()
        self.make_room(1024)

    def close(self) -> None:
        self.thread = None
        self.finalizer()

    def require_usable(self) -> None:
        if self.thread is None:
            raise abi.Error("the space is closed")
        if self.thread != get_ident():
            raise abi.Error("the space belongs to the thread that opened it")

    def __call__(self, function: Callable[..., int], *args: object) -> int:
        if self.thread != get_ident():
            self.require_usable()
        status = (
            hooks.sheltered(function, self.pointer, *args)
            if self.may_be_ended
            else function(self.pointer, *args)
        )
        if status < 0 or self.raised or self.events:
            self.settle(status)
        return status

    def settle(self, status: int) -> None:
        if self.raised:
            first = self.raised[0]
            self.raised.clear()
            raise first
        if status < 0 and status != ERROR_BUFFER:
            text = ctypes.create_string_buffer(abi.MESSAGE_SIZE)
            message = lib.stst_message(self.pointer, text, len(text)).decode(errors="replace")
            raise ERRORS.get(status, abi.Error)(message)
        while self.trace and self.events:
            self.trace(self.events.pop(0))

    def text(self, function: Callable[..., int], *args: object) -> str:
        """Makes a call that writes a text in pieces."""
        self.require_usable()
        try:
            self(function, *args, self.write, None)
            return b"".join(self.pieces).decode()
        finally:
            self.pieces.clear()

    def make_room(self, tokens: int) -> None:
        array = bytearray(tokens * TOKEN.size)
        self.array, self.buffer, self.capacity = array, ctypes.byref(abi.Token.from_buffer(array)), tokens

    def send(self, function: Callable[..., int], before: Row, tokens: Sequence[Token], *after: object) -> int:
        """Makes a call that takes an array of tokens and its length, between other arguments."""
        if len(tokens) > self.capacity or self.thread != get_ident():  # the buffer is its owner's
            return self(function, *before, token_array(tokens), len(tokens), *after)
        self.array[: len(tokens) * TOKEN.size] = pack(tokens)
        return self(function, *before, self.buffer, len(tokens), *after)

    def receive(self, function: Callable[..., int], *args: object, last: Row = ()) -> tuple[int, bytes]:
        """Makes a call that fills an array of tokens. Its blobs last only until the next call."""
        while (
            status := self(function, *args, self.buffer, self.capacity, self.length, *last)
        ) == ERROR_BUFFER:
            self.make_room(self.length.value)
        return status, bytes(self.array[: self.length.value * TOKEN.size])


def close(pointer: ctypes.c_void_p, *_: object) -> None:
    with suppress(SystemExit):
        hooks.sheltered(lib.stst_close, pointer)


def pack(tokens: Sequence[Token]) -> bytes:
    """An array of stst_token. It points into the blobs of `tokens`."""
    try:
        return b"".join(starmap(TOKEN.pack, tokens))
    except struct.error:
        return b"".join(
            TOKEN.pack(kind, size, ctypes.cast(value, ctypes.c_void_p).value if kind == BLOB else value)
            for kind, size, value in tokens
        )


def unpack(array: bytes) -> list[Token]:
    # Not from a memoryview: Python 3.11 crashes when it collects one that an iterator still holds.
    return [
        token if token[0] != BLOB else (BLOB, token[1], ctypes.string_at(token[2], token[1]))
        for token in TOKEN.iter_unpack(array)
    ]


def read_token(pointer: Any) -> Token:
    return unpack(bytes(pointer.contents))[0]


def token_array(tokens: Sequence[Token]) -> abi.Token:
    """The first token of an array, which ctypes passes by its address."""
    return abi.Token.from_buffer(bytearray(pack(tokens) or TOKEN.size))
