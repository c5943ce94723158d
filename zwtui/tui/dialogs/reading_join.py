"""The sheets of a workbook, each with its role, to be accepted or corrected before anything is ranked."""

from dataclasses import replace
from functools import partial

from textual import events

from zwtui.files.document import Document, ReadOptions
from zwtui.tui.dialogs.reading import DraftDialog, ReadingDialog
from zwtui.tui.dialogs.reading_draft import Read
from zwtui.tui.dialogs.reading_join_draft import JoinDraft
from zwtui.tui.dialogs.reading_join_view import SHEET_KEYS, JoinView

_STEPS = {"up": -1, "down": 1, "shift+tab": -1, "tab": 1, "home": -10_000, "end": 10_000}


class JoinDialog(DraftDialog):
    """Where the user wants one sheet only, it answers with the document that it was given, and no join."""

    def __init__(self, document: Document, options: ReadOptions, read: Read) -> None:
        self._draft, self._read = JoinDraft(document, options, read), read
        self._view = JoinView(self._draft)
        self._alone = document, replace(options, join=False, tables=())
        super().__init__(f"How {document.name} was read", self._view)

    def on_click(self, event: events.Click) -> None:
        if event.widget is self._body and not self.is_reading:
            self._view.cursor = self._view.sheet_at(event.y)
            self._draw()

    async def _begin(self) -> None:
        if not self._draft.is_read:
            await self._reread(self._draft.read)

    async def _follow(self, key: str) -> None:
        draft = self._draft
        if key == "enter":
            await self._accept()
        elif key in _STEPS:
            self._view.cursor += _STEPS[key]
        elif key == "@":
            await self._set_start()
        elif key == "1":
            self.answer(self._alone)
        elif key == "#" and draft.is_read:
            await self._correct_columns()
        elif key in SHEET_KEYS:
            await self._reread(partial(draft.give, self._view.cursor, SHEET_KEYS[key]))

    async def _accept(self) -> None:
        draft = self._draft
        doubts = {doubt for sheet in draft.sheets for doubt in sheet.doubts}
        if draft.needs_start:
            await self._set_start()
        is_as_seen = all(doubts.issuperset(sheet.doubts) for sheet in draft.sheets)
        if draft.is_read and is_as_seen and not draft.needs_start:
            self.answer((draft.document, draft.options))

    async def _set_start(self) -> None:
        if start := await self._ask_start(self._draft.suggested_start):
            await self._reread(partial(self._draft.set_start, start))

    async def _correct_columns(self) -> None:
        draft = self._draft
        shown = replace(draft.options, start=draft.document.recipe.start)
        if answer := await self.app.push_screen_wait(ReadingDialog(draft.document, shown, self._read)):
            options = answer[1]
            start = draft.options.start if options.start == shown.start else options.start
            await self._reread(partial(draft.take, replace(options, start=start)))
