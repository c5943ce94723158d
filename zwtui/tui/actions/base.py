"""What the groups of commands need of the main screen."""

from collections.abc import Coroutine

from textual.screen import Screen

from zwtui.engine.errors import InputError
from zwtui.tui.workspace import Workspace


class Commands(Screen[None], inherit_bindings=False):
    workspace: Workspace

    def converse(self, steps: Coroutine[None, None, object]) -> None:
        """Run steps that wait for dialogs. Bad input ends them with a message and no harm done."""

        async def guarded() -> None:
            try:
                await steps
            except InputError as error:
                self.workspace.say(str(error), is_error=True)

        self.run_worker(guarded())
