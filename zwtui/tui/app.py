"""The application: it joins the workspace, its threads, the keyboard and the commands to the screen."""

import asyncio
from collections.abc import Coroutine, Sequence
from typing import Any

from textual import events
from textual.app import App
from textual.driver import Driver
from textual.filter import LineFilter
from textual.message import Message

from zwtui.engine.errors import InputError
from zwtui.engine.measures import BY_MAKESPAN, Objective
from zwtui.engine.recipe import Recipe
from zwtui.files.document import Document, ReadOptions
from zwtui.tui.actions.choosing import Choosing
from zwtui.tui.actions.filing import Filing
from zwtui.tui.actions.general import General
from zwtui.tui.explorer import Explorer
from zwtui.tui.state.searcher import Searcher, Update
from zwtui.tui.state.workspace import Workspace
from zwtui.tui.terminal.keyboard import Keyboard
from zwtui.tui.themes import THEMES, AsciiOnly, Colourless, remembered_theme


class Searched(Message):
    def __init__(self, news: Update | Exception) -> None:
        super().__init__()
        self.news = news


class ZwtuiApp(App[None], inherit_bindings=False):
    """`recipe` is the document's with any rules from the command line."""

    TITLE = "zwtui"
    CSS_PATH = "zwtui.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(
        self,
        document: Document,
        objective: Objective = BY_MAKESPAN,
        recipe: Recipe | None = None,
        options: ReadOptions | None = None,
        ascii_only: bool = False,
        driver: type[Driver] | None = None,
    ) -> None:
        super().__init__(driver)
        self.animation_level = "none"
        self.searcher = Searcher(lambda news: self.post_message(Searched(news)))
        self.workspace = Workspace(document, objective, self.searcher.ask)
        self.keyboard = Keyboard(self, self._deliver)
        self.explorer = Explorer(self.workspace, self.keyboard)
        self._filing = Filing(self, self.explorer)
        self._commands = {
            "choosing": Choosing(self, self.explorer),
            "filing": self._filing,
            "general": General(self, self.explorer),
        }
        self._start = (recipe or document.recipe, options or ReadOptions())
        self._line_filters = [*[AsciiOnly()] * ascii_only, *[Colourless()] * self.no_color]
        self._running_loop: asyncio.AbstractEventLoop | None = None
        for theme in THEMES:
            self.register_theme(theme)
        has_few_colours = self.no_color or self.console.color_system in (None, "standard", "windows")
        self.theme = "terminal" if has_few_colours else remembered_theme()

    def get_default_screen(self) -> Explorer:
        return self.explorer

    def get_line_filters(self) -> Sequence[LineFilter]:
        # Not Textual's, which would turn the palettes' numbered colours into longer true-colour codes.
        return self._line_filters

    def on_mount(self) -> None:
        self._running_loop = asyncio.get_running_loop()
        self.run_worker(self.keyboard.run(), "keyboard")
        self.converse(self._filing.greet(*self._start))

    def on_unmount(self) -> None:
        self.searcher.close()
        self.workspace.recovery.release()

    def exit_soon(self, code: int) -> None:
        """Safe to call from a signal handler. Unsaved work stays in its recovery copy."""
        if self._running_loop is not None and not self._running_loop.is_closed():
            self._running_loop.call_soon_threadsafe(lambda: self.exit(return_code=code))

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            self.keyboard.put(event)
        else:
            await super().on_event(event)

    async def _deliver(self, event: events.Key | events.Paste) -> None:
        if self.workspace.notices.message is not None and self.screen is self.explorer:
            self.workspace.say()
        await super().on_event(event)

    async def run_action(self, *args: Any, **kwargs: Any) -> bool:
        try:
            return await super().run_action(*args, **kwargs)
        except InputError as error:
            self.workspace.say(str(error), is_error=True)
            return True

    def action_do(self, command: str) -> None:
        group, _, name = command.partition(".")
        if isinstance(steps := getattr(self._commands[group], name)(), Coroutine):
            self.converse(steps)

    def converse(self, steps: Coroutine[None, None, object]) -> None:
        """Run steps that wait for dialogs. Bad input ends them with a message and no harm done."""

        async def guarded() -> None:
            try:
                await steps
            except InputError as error:
                self.workspace.say(str(error), is_error=True)

        self.run_worker(guarded())

    def on_searched(self, message: Searched) -> None:
        if isinstance(message.news, MemoryError):
            self.workspace.search.stop()
            self.workspace.say("the search ran out of memory; the recipe is safe", is_error=True)
        elif isinstance(message.news, Exception):
            raise message.news
        else:
            self.workspace.receive(message.news)
