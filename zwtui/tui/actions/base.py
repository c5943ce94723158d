"""What the groups of commands share."""

from typing import Any

from textual.app import App

from zwtui.tui.explorer import Explorer


class Commands:
    """A key names a public method. One that waits for dialogs is a coroutine; InputError ends any."""

    def __init__(self, app: App[Any], explorer: Explorer) -> None:
        self.app, self.explorer, self.workspace = app, explorer, explorer.workspace
