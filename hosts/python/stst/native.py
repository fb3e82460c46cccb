"""An open stst_space: statuses become exceptions, and token arrays become lists."""

import ctypes
import struct
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import starmap
from threading import get_ident
from typing import Any

from . import abi, hooks
from .abi import BLOB, ERROR_BUFFER, lib
from .terms import Atoms, Token

TOKEN = struct.Struct("IIQ")
ERRORS = {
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
        self.atoms = atoms = Atoms()
        self.trace = trace
        # What hooks leave for when the library has returned.
        self.events: list[Event] = []
        self.raised: list[BaseException] = []
        # Whether the calls of an evaluation run hooks. Sheltering them is too dear to do always.
        self.hooked = trace is not None
        events = self.events

        def name_key(key: int, buffer: int, capacity: int) -> int:
            name = atoms.names[key].encode(errors="replace")
            ctypes.memmove(buffer, name, min(len(name), capacity))
            return len(name)

        def note(pointer: Any) -> None:
            event = pointer.contents
            kind = EVENT_KINDS.get(event.kind, "unknown")
            events.append(Event(kind, event.subgoal_text.decode(), event.producer_text.decode()))

        def compare(left: Any, right: Any) -> int:
            return atoms.compare(read_token(left), read_token(right))

        options = abi.Options(ctypes.sizeof(abi.Options))
        options.compare = hooks.hook(abi.Compare, compare, 0, self.raised)
        options.name_key = hooks.hook(abi.NameKey, name_key, 0, self.raised)
        if trace:
            options.trace = hooks.hook(abi.Trace, note, None, self.raised)
        self.pointer = ctypes.c_void_p()
        if (status := lib.stst_open(options, self.pointer)) < 0:
            raise abi.Error(lib.stst_status_text(status).decode())
        # The finalizer keeps the options, and so the hooks, until the space has closed.
        self.finalizer = weakref.finalize(
            self, lambda pointer, _: lib.stst_close(pointer), self.pointer, options
        )
        # A daemon thread may be using the space until the process ends.
        self.finalizer.atexit = False
        # None once the space is closed.
        self.thread: int | None = get_ident()
        self.length = ctypes.c_size_t()
        self.make_room(64)

    def close(self) -> None:
        self.thread = None
        self.finalizer()

    def require_usable(self) -> None:
        if self.thread is None:
            raise abi.Error("the space is closed")
        if self.thread != get_ident():
            raise abi.Error("the space belongs to the thread that opened it")

    def __call__(self, function: Callable[..., int], *args: object) -> int:
        """Makes one of the frequent calls of an evaluation."""
        if self.hooked or self.thread != get_ident():
            return self.sheltered(function, *args)
        status = function(self.pointer, *args)
        if status < 0:
            self.settle(status)
        return status

    def sheltered(self, function: Callable[..., int], *args: object) -> int:
        """Makes a call that may run hooks."""
        self.require_usable()
        status = hooks.sheltered(function, self.pointer, *args)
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

    def make_room(self, tokens: int) -> None:
        self.buffer = (abi.Token * tokens)()
        self.bytes = memoryview(self.buffer).cast("B")

    def send(self, function: Callable[..., int], handle: int, tokens: Sequence[Token], *args: object) -> int:
        if self.thread != get_ident():  # the buffer is its owner's
            self.require_usable()
        if len(tokens) > len(self.buffer):
            self.make_room(len(tokens))
        self.bytes[: len(tokens) * TOKEN.size] = pack(tokens)
        return self(function, handle, self.buffer, len(tokens), *args)

    def receive(self, function: Callable[..., int], *args: object) -> tuple[int, list[Token]]:
        while (status := self(function, *args, self.buffer, len(self.buffer), self.length)) == ERROR_BUFFER:
            self.make_room(self.length.value)
        return status, unpack(self.bytes[: self.length.value * TOKEN.size])


def pack(tokens: Sequence[Token]) -> bytes:
    """An array of stst_token. It points into the blobs of `tokens`."""
    try:
        return b"".join(starmap(TOKEN.pack, tokens))
    except struct.error:
        return b"".join(
            TOKEN.pack(kind, size, ctypes.cast(value, ctypes.c_void_p).value if kind == BLOB else value)
            for kind, size, value in tokens
        )


def unpack(array: bytes | memoryview) -> list[Token]:
    return [
        token if token[0] != BLOB else (BLOB, token[1], ctypes.string_at(token[2], token[1]))
        for token in TOKEN.iter_unpack(array)
    ]


def read_token(pointer: Any) -> Token:
    return unpack(bytes(pointer.contents))[0]


def token_array(tokens: Sequence[Token]) -> "ctypes.Array[abi.Token]":
    return (abi.Token * len(tokens)).from_buffer_copy(pack(tokens))
