"""Textual's POSIX driver, made to outlast stray bytes and dropped connections.

This is the one module that uses Textual's internals; the tests on a pty hold it to the version in use.
"""

import codecs
import os
import select
import signal
import sys
import time
from contextlib import suppress
from typing import Any

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.events import Key, Paste
from textual.message import Message

from zwtui.tui.terminal.escapes import ESCAPE, PASTE_START, Splitter
from zwtui.tui.terminal.wire import Wire

_POLL_SECONDS = 0.05
_SECONDS_FOR_ESCAPE, _SECONDS_FOR_A_SEQUENCE = 0.09, 0.5


class _Terminal:
    """Standard output that goes quiet after a hang-up, where a writer that died would block the app."""

    def __init__(self) -> None:
        assert sys.__stdout__ is not None
        self._descriptor = sys.__stdout__.fileno()
        self._wire = Wire()

    def write(self, text: str) -> None:
        data = memoryview(self._wire.compact(text).encode("utf-8", "replace"))
        with suppress(OSError):
            while data:
                select.select([], [self._descriptor], [])
                with suppress(BlockingIOError):
                    data = data[os.write(self._descriptor, data) :]

    def flush(self) -> None:
        """Nothing is held back."""

    def fileno(self) -> int:
        return self._descriptor


class SturdyDriver(LinuxDriver):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._file = _Terminal()  # type: ignore[assignment]

    def run_input_thread(self) -> None:
        parser, splitter, read_at = XTermParser(self._debug), Splitter(), 0.0
        assert sys.__stdout__ is not None
        is_ascii = codecs.lookup(sys.__stdout__.encoding).name == "ascii"
        decode = codecs.getincrementaldecoder("utf-8" if is_ascii else sys.__stdout__.encoding)(
            "ignore"
        ).decode
        while not self.exit_event.is_set():
            if select.select([self.fileno], [], [], _POLL_SECONDS)[0]:
                try:
                    data = os.read(self.fileno, 4096)
                except BlockingIOError:
                    continue
                except OSError:
                    data = b""
                if not data:
                    # The line is dead, and no SIGHUP need come.
                    os.kill(os.getpid(), signal.SIGHUP)
                    return
                pieces, read_at = splitter.feed(decode(data)), time.monotonic()
            else:
                patience = _SECONDS_FOR_A_SEQUENCE if splitter.pending.strip(ESCAPE) else _SECONDS_FOR_ESCAPE
                pieces = splitter.feed("", is_overdue=time.monotonic() > read_at + patience)
            for piece in pieces:
                for event in events_of(piece, parser):
                    self.process_message(event)


def events_of(piece: str, parser: XTermParser) -> list[Message]:
    if piece == ESCAPE:
        return [Key("escape", None)]
    if piece.startswith(PASTE_START):
        return [Paste(piece.removeprefix(PASTE_START).replace("\0", ""))]
    # The parser types out a sequence that it does not know, and makes two keys of some with alt.
    if piece.startswith(ESCAPE) and len(list(XTermParser().feed(piece))) != 1:
        return []
    return list(parser.feed(piece))
