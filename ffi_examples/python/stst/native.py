"""An open stst_space: statuses become exceptions, and token arrays become lists."""

import ctypes
import threading
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from . import abi
from .abi import lib
from .terms import Atoms, Token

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
        self.events: list[Event] = []
        events = self.events

        def name_key(_: int, key: int, buffer: int, capacity: int) -> int:
            name = atoms.names[key].encode(errors="replace")
            ctypes.memmove(buffer, name, min(len(name), capacity))
            return len(name)

        # An exception must not pass through the library, so the tracer runs after the call.
        def note(_: int, pointer: Any) -> None:
            event = pointer.contents
            kind = EVENT_KINDS.get(event.kind, "unknown")
            events.append(Event(kind, event.subgoal_text.decode(), event.producer_text.decode()))

        options = abi.Options(ctypes.sizeof(abi.Options), name_key=abi.NameKey(name_key))
        if trace:
            options.trace = abi.Trace(note)
        self.pointer = ctypes.c_void_p()
        if (status := lib.stst_open(options, self.pointer)) < 0:
            raise abi.Error(lib.stst_status_text(status).decode())
        # The finalizer keeps the options, and so the hooks, until the space has closed.
        self.close = weakref.finalize(self, lambda pointer, _: lib.stst_close(pointer), self.pointer, options)
        self.thread = threading.current_thread()
        self.buffer = (abi.Token * 64)()

    def require_usable(self) -> None:
        if not self.close.alive:
            raise abi.Error("the space is closed")
        if threading.current_thread() is not self.thread:
            raise abi.Error("the space belongs to the thread that opened it")

    def __call__(self, function: Callable[..., int], *args: object) -> int:
        self.require_usable()
        status = function(self.pointer, *args)
        if status < 0 and status != abi.ERROR_BUFFER:
            text = lib.stst_message(
                self.pointer, ctypes.create_string_buffer(abi.MESSAGE_SIZE), abi.MESSAGE_SIZE
            )
            raise (abi.MemoryLimitError if status == abi.ERROR_MEMORY else abi.Error)(text.decode())
        while self.trace and self.events:
            self.trace(self.events.pop(0))
        return status

    def send(self, function: Callable[..., int], handle: int, tokens: Sequence[Token], *args: object) -> int:
        array = (abi.Token * len(tokens))()
        for at, (kind, size, value) in enumerate(tokens):
            if kind == abi.BLOB:  # `tokens` keeps the bytes alive meanwhile
                value = ctypes.cast(value, ctypes.c_void_p).value
            array[at] = abi.Token(kind, size, value)
        return self(function, handle, array, len(array), *args)

    def receive(self, function: Callable[..., int], source: object) -> tuple[int, list[Token]]:
        length = ctypes.c_size_t()
        while (status := self(function, source, self.buffer, len(self.buffer), length)) == abi.ERROR_BUFFER:
            self.buffer = (abi.Token * length.value)()
        return status, [
            (
                token.kind,
                token.size,
                ctypes.string_at(token.value, token.size) if token.kind == abi.BLOB else token.value,
            )
            for token in self.buffer[: length.value if status == abi.OK else 0]
        ]
