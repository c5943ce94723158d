"""Reading a file off the screen's thread, with its progress in view and escape to give up."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from threading import Thread
from typing import Any

from textual.app import App
from textual.widget import Widget
from textual.widgets import Static

from zwtui.engine.schedule.schedule import Schedule
from zwtui.files.document import Document, Progress
from zwtui.tui.dialogs.dialog import Dialog, literal

_SECONDS_UNSEEN = 0.2
_SECONDS_BETWEEN_FRAMES = 0.1
_BAR = 60


class _GivenUp(BaseException):
    """Not an Exception, which a reader might take for a fault in the file."""


class ProgressDialog(Dialog[bool]):
    def __init__(self, name: str, read: Callable[[Progress], Document]) -> None:
        super().__init__(f"Reading {name}", "esc stops")
        self.document: Future[Document] = Future()
        self._share, self._is_given_up, self._bar = 0.0, False, Static()
        Thread(target=self._read, args=[read], name="task", daemon=True).start()

    def _read(self, read: Callable[[Progress], Document]) -> None:
        try:
            document = read(self._note)
            # The recipe's tables are made at first use, which would otherwise fall to the screen.
            Schedule(document.recipe, document.recipe.row_sequence)
            self.document.set_result(document)
        except (Exception, _GivenUp) as error:  # noqa: BLE001
            self.document.set_exception(error)

    def _note(self, share: float) -> None:
        self._share = share
        if self._is_given_up:
            raise _GivenUp

    def contents(self) -> Iterable[Widget]:
        return [self._bar]

    def on_mount(self) -> None:
        self._show()
        self.set_interval(_SECONDS_BETWEEN_FRAMES, self._show)

    def on_unmount(self) -> None:
        self._is_given_up = True

    def _show(self) -> None:
        self._bar.update(literal(f"[{'#' * round(self._share * _BAR):.<{_BAR}}] {self._share:4.0%}"))
        if self.document.done():
            self.answer(True)


async def read_with_progress(
    app: App[Any], name: str, read: Callable[[Progress], Document]
) -> Document | None:
    """None if the user gives up. A short wait blocks, so that keys typed ahead find a small file open."""
    dialog = ProgressDialog(name, read)
    if not wait([dialog.document], _SECONDS_UNSEEN).done:
        is_read = await app.push_screen_wait(dialog)
        if not is_read:
            return None
    return dialog.document.result()
