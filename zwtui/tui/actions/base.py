"""What the groups of commands share."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from rich.text import Text
from textual.app import App

from zwtui.engine.errors import InputError
from zwtui.tui.explorer import Explorer

_Item = TypeVar("_Item")


def _path_of(text: str) -> Path:
    if not text.strip():
        raise InputError("type the name of a file")
    return Path(os.path.expanduser(text.strip()))


class Commands:
    """A key names a public method. One that waits for dialogs is a coroutine; InputError ends any."""

    def __init__(self, app: App[Any], explorer: Explorer) -> None:
        self.app, self.explorer, self.workspace = app, explorer, explorer.workspace

    async def pick(self, title: str, labels: Mapping[_Item, str], now: _Item | None = None) -> _Item | None:
        from zwtui.tui.dialogs.picker import pick

        return await pick(self.app, title, labels, now)

    def show_text(self, title: str, text: Text) -> None:
        from zwtui.tui.dialogs.dialog import TextDialog

        self.app.push_screen(TextDialog(title, text))

    async def question(
        self, title: str, text: str, choices: dict[str, str], cancel: str = "cancel"
    ) -> str | None:
        from zwtui.tui.dialogs.dialog import Question

        return await self.app.push_screen_wait(Question(title, text, choices, cancel))

    async def ask_path(
        self, title: str, value: str, about: str, check: Callable[[Path], object], problem: str = ""
    ) -> Path | None:
        from zwtui.tui.dialogs.completion import complete_path
        from zwtui.tui.dialogs.prompt import Prompt

        def accept(text: str) -> Path:
            check(_path_of(text))
            return _path_of(text)

        return await self.app.push_screen_wait(Prompt(title, accept, value, about, complete_path, problem))
