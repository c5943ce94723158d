"""Textual's POSIX driver, made to outlast stray bytes and dropped connections.

This is the one module that uses Textual's internals; the tests on a pty hold it to the version in use.
"""

import codecs
import os
import re
import select
import signal
import sys
from contextlib import suppress
from typing import Any

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.events import Key

from zwtui.tui.wire import Wire

_POLL_SECONDS = 0.05
# Escape and the next key, arriving together, would pass for alt with that key; nothing here uses alt.
_ESCAPE_BEFORE_A_KEY = re.compile(r"\x1b(?=[^\[O])")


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
        parser = XTermParser(self._debug)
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
                self._feed(parser, decode(data))
            for event in parser.tick():
                self.process_message(event)

    def _feed(self, parser: XTermParser, text: str) -> None:
        for index, piece in enumerate(_ESCAPE_BEFORE_A_KEY.split(text)):
            if index:
                self.process_message(Key("escape", None))
            # To the parser, no text means the end of input.
            for event in parser.feed(piece) if piece else ():
                self.process_message(event)
