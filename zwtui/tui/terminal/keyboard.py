"""Keys in the order typed.

Textual hands each key to the widget in focus without waiting for the key before it. Over a slow link keys
arrive in bursts, and those after a tab, or after a key that opens a dialog, would go to the wrong place.
"""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from textual import events
from textual.app import App

_QUIET_TURNS = 10
_MOST_TURNS = 2_000
_REPEAT_SECONDS = 0.08
_REPEATS_WHEN_HELD = 3


class Keyboard:
    def __init__(
        self, app: App[Any], deliver: Callable[[events.Key | events.Paste], Awaitable[None]]
    ) -> None:
        self._app, self._deliver = app, deliver
        self._waiting: asyncio.Queue[events.Key | events.Paste] = asyncio.Queue()
        self._last: events.Key | None = None
        self._repeats = 0

    def put(self, event: events.Key | events.Paste) -> None:
        self._waiting.put_nowait(event)

    @property
    def has_backlog(self) -> bool:
        return not self._waiting.empty()

    @property
    def is_held(self) -> bool:
        """Whether the last key came as a key does that is held down."""
        return self._repeats >= _REPEATS_WHEN_HELD

    async def drained(self) -> None:
        await self._waiting.join()

    async def run(self) -> None:
        await self._settled()
        while True:
            event = await self._waiting.get()
            if isinstance(event, events.Key):
                last, self._last = self._last, event
                repeats = (
                    last is not None and last.key == event.key and event.time - last.time < _REPEAT_SECONDS
                )
                self._repeats = self._repeats + 1 if repeats else 0
            await self._deliver(event)
            await self._settled()
            self._waiting.task_done()

    async def _settled(self) -> None:
        """Yield until the app and its screen have had no message to handle for a few turns of the loop."""
        quiet = 0
        for _ in range(_MOST_TURNS):
            await asyncio.sleep(0)
            if quiet >= _QUIET_TURNS or not self._app.screen_stack:
                return
            screen = self._app.screen
            pumps = [self._app, screen, *(screen.focused.ancestors_with_self if screen.focused else ())]
            is_busy = not screen.is_mounted or any(pump.message_queue_size for pump in pumps)
            quiet = 0 if is_busy else quiet + 1
