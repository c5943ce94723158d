"""When the screen is redrawn: changes merge into one redraw, and keys that crowd in into a few a second."""

import asyncio
import time
from collections.abc import Callable

from zwtui.tui.state.workspace import Workspace
from zwtui.tui.terminal.keyboard import Keyboard

_WAIT_FOR_RANKING = 0.04
_FRAME_WHEN_HELD = 0.1
_CATCH_UP = 0.15


class Redraws:
    """`draw` is told to hurry while a key is held; a whole redraw follows when the key is let go."""

    def __init__(
        self,
        workspace: Workspace,
        keyboard: Keyboard,
        draw: Callable[[bool], None],
        call_in_turn: Callable[..., object],
    ) -> None:
        self._workspace, self._keyboard = workspace, keyboard
        self._draw, self._call_in_turn = draw, call_in_turn
        self._timer: asyncio.TimerHandle | None = None
        self._due = self._drawn_at = 0.0

    @property
    def is_pending(self) -> bool:
        return self._timer is not None

    def request(self) -> None:
        is_crowded = self._keyboard.is_held or self._keyboard.has_backlog
        delay = max(0, self._drawn_at + _FRAME_WHEN_HELD - time.monotonic()) if is_crowded else 0
        self._schedule(delay, hurried=self._keyboard.is_held)

    def cancel(self) -> None:
        if self._timer is not None:
            self._timer.cancel()

    def _schedule(self, delay: float, hurried: bool) -> None:
        due = time.monotonic() + delay
        if self._timer is None or due < self._due:
            self.cancel()
            self._due = due
            self._timer = asyncio.get_running_loop().call_later(delay, self._call_in_turn, self._run, hurried)

    def _run(self, hurried: bool) -> None:
        self._timer, now, search = None, time.monotonic(), self._workspace.search
        if search.ranking is None and now < search.asked_at + _WAIT_FOR_RANKING:
            # A small recipe is ranked by then, and the list does not flash.
            self._schedule(search.asked_at + _WAIT_FOR_RANKING - now, hurried)
            return
        self._drawn_at = now
        self._draw(hurried)
        if hurried:
            self._schedule(_CATCH_UP, hurried=False)
