"""The table as it was read, with each column's role, to be corrected before anything is ranked."""

import asyncio
from collections.abc import Callable, Iterable
from functools import partial

from rich.cells import cell_len
from rich.segment import Segment
from rich.text import Text
from textual import events
from textual.widget import Widget
from textual.widgets import Static

from zwtui.engine.dates import format_date, parse_start
from zwtui.engine.names import counted, printable, quoted
from zwtui.engine.recipe import Recipe
from zwtui.files.document import ROLES, Document, ReadOptions, Role, listed
from zwtui.render.page import Line, flowed, left, line, shortened, wrapped
from zwtui.render.palette import BOLD, CURSOR, PLAIN, Palette
from zwtui.tui.dialogs.dialog import Dialog
from zwtui.tui.dialogs.prompt import Prompt
from zwtui.tui.dialogs.reading_draft import Draft, Read
from zwtui.tui.sheets.kinds import TANKS, WAIT
from zwtui.tui.themes import PALETTES

_ROLE_KEYS: dict[str, Role] = {"x" if role == "left out" else role[0]: role for role in ROLES}
_KEY_OF = {role: key for key, role in _ROLE_KEYS.items()}
_STEPS = {"left": -1, "right": 1, "shift+tab": -1, "tab": 1, "home": -10_000, "end": 10_000}
_LEAST_WIDTH, _FRAME = 76, 4
_LONGEST_CELL, _LONGEST_HEADING = 20, 40
_LEAST_ROWS = 3
_NOTICEABLE_SECONDS = 0.2


def _stage(recipe: Recipe, stage: int) -> str:
    """With the settings that rows of the table gave it."""
    settings = recipe.settings_of(stage)
    parts = [f"{settings.parallel} units"] * (settings.parallel > 1)
    parts += [f"tanks {TANKS.show(recipe, settings.tanks)}"] * bool(settings.tanks)
    parts += [f"wait {WAIT.show(recipe, settings.wait)}"] * bool(settings.wait)
    return recipe.stages[stage] + f" ({', '.join(parts)})" * bool(parts)


class ReadingDialog(Dialog[tuple[Document, ReadOptions]]):
    """`read` may be slow, so it runs in a thread, and the keys wait their turn."""

    def __init__(self, document: Document, options: ReadOptions, read: Read) -> None:
        super().__init__(f"Is {document.name} read rightly?", "enter accepts, esc cancels")
        self._draft = draft = Draft(document, options, read)
        doubts = " ".join(draft.reading.doubts)
        in_doubt = (
            index
            for index, column in enumerate(draft.columns)
            if column.offer or quoted(column.heading) in doubts
        )
        self._cursor, self._first = next(in_doubt, 0), 0
        self._keys: asyncio.Queue[str] = asyncio.Queue()
        self._body = Static()
        self._clickable: list[tuple[int, int]] = []
        self.is_reading = False

    def contents(self) -> Iterable[Widget]:
        return [self._body]

    def on_mount(self) -> None:
        self._draw()
        self.run_worker(self._follow_keys())

    def on_resize(self) -> None:
        if not self.is_reading:
            self._draw()

    def on_key(self, event: events.Key) -> None:
        event.stop()
        event.prevent_default()
        self._keys.put_nowait(event.character if event.is_printable and event.character else event.key)

    def on_click(self, event: events.Click) -> None:
        if event.widget is self._body and not self.is_reading:
            self._cursor = next((column for edge, column in self._clickable if event.x < edge), self._cursor)
            self._draw()

    async def _follow_keys(self) -> None:
        draft = self._draft
        while True:
            key = await self._keys.get()
            if key == "enter" and not draft.problem:
                self.answer((draft.document, draft.options))
            elif key in _STEPS:
                self._cursor = max(0, self._cursor + _STEPS[key])
            elif key == "@":
                now = format_date(draft.options.start) if draft.options.start else ""
                about = "Dates count from the start of the campaign. Type it as 2027-01-04 06:00."
                if start := await self.app.push_screen_wait(Prompt("Start", parse_start, now, about)):
                    await self._reread(partial(draft.set_start, start))
            elif change := self._change_for(key):
                await self._reread(change)
            self._draw()

    def _change_for(self, key: str) -> Callable[[], None] | None:
        draft = self._draft
        if key in ("[", "]"):
            return partial(draft.next_sheet, 1 if key == "]" else -1)
        if key in ("t", "a"):
            return draft.transpose if key == "t" else draft.switch_guessing
        if key in _ROLE_KEYS and draft.columns:
            return partial(draft.give, self._cursor, _ROLE_KEYS[key])
        return None

    async def _reread(self, change: Callable[[], None]) -> None:
        box, self.is_reading = self.query_one("#box"), True
        hint = box.border_subtitle
        timer = self.set_timer(_NOTICEABLE_SECONDS, lambda: setattr(box, "border_subtitle", "reading..."))
        await asyncio.to_thread(change)
        timer.stop()
        box.border_subtitle, self.is_reading = hint, False

    def _draw(self) -> None:
        draft, palette, screen = self._draft, PALETTES[self.app.theme], self.app.size
        self._cursor = max(0, min(self._cursor, len(draft.columns) - 1))
        widths = self._column_widths()
        width = max(10, min(screen.width - _FRAME, max(_LEAST_WIDTH, sum(widths))))
        self.query_one("#box").styles.width = width + _FRAME

        def paragraph(text: str, most: int) -> list[str]:
            parts = wrapped(printable(text), width)
            return (
                parts
                if len(parts) <= most
                else [*parts[: most - 1], shortened(parts[most - 1] + " " * width, width)]
            )

        outcome = [
            line(text, palette.bad if draft.problem else BOLD) for text in paragraph(self._outcome(), 3)
        ]
        about = [line(text) for text in [*paragraph(self._about_column(), 2), ""][:2]]
        keys = flowed(self._key_hints(palette), width)
        doubts = [text for doubt in draft.reading.doubts for text in paragraph(f"? {doubt}", 3)]
        room = screen.height - 2 - (1 + len(outcome) + len(about) + len(keys) + 5)
        if len(doubts) > (most := max(1, room - _LEAST_ROWS)):
            doubts[most - 1 :] = ["? ... and more; ! shows all the notes once it is open"]
        lines = [
            line(shortened(self._source(), width)),
            *(line(text, palette.slack) for text in doubts),
            [],
            *self._table(widths, width, max(1, room - len(doubts)), palette),
            [],
            *about,
            *outcome,
            [],
            *keys,
        ]
        texts = (Text.assemble(*((part.text, part.style or PLAIN) for part in each)) for each in lines)
        self._body.update(Text("\n", no_wrap=True).join(texts))

    def _source(self) -> str:
        draft = self._draft
        sheet = (
            f"Sheet {quoted(draft.sheets[draft.sheet])}, {draft.sheet + 1} of {len(draft.sheets)}. "
            if draft.sheets
            else ""
        )
        if not draft.columns:
            return sheet + "Transposed." * draft.options.transpose
        if draft.reading.stages_as_rows:
            return f"{sheet}Products are the file's columns, shown turned."
        return f"{sheet}Products are the file's rows."

    def _column_widths(self) -> list[int]:
        def width_of(heading: str, cells: tuple[str, ...]) -> int:
            longest = min(_LONGEST_CELL, max(map(cell_len, cells), default=0))
            return max(len("left out"), min(_LONGEST_HEADING, cell_len(heading)), longest) + 2

        return [width_of(column.heading, column.cells) for column in self._draft.columns]

    def _table(self, widths: list[int], width: int, rows: int, palette: Palette) -> list[Line]:
        columns, roles, cursor = self._draft.columns, self._draft.roles, self._cursor
        self._first = min(self._first, cursor)
        while self._first < cursor and sum(widths[self._first : cursor + 1]) > width:
            self._first += 1
        self._clickable, edge = [], 0
        for index in range(self._first, len(columns)):
            edge += widths[index]
            if edge > width and self._clickable:
                break
            self._clickable.append((edge, index))
        shown = [index for _, index in self._clickable]
        rows = min(rows, max((len(column.cells) for column in columns), default=0))

        def cell(index: int, y: int) -> Segment:
            is_out = roles[index] == "left out"
            text = [roles[index], columns[index].heading, *columns[index].cells, *[""] * rows][y]
            text = left(printable(text), widths[index] - 2)
            if y == 0 and index == cursor:
                return Segment(f">{text} ", CURSOR)
            return Segment(f" {text} ", palette.faint if is_out else (palette.accent, BOLD, PLAIN)[min(y, 2)])

        return [[cell(index, y) for index in shown] for y in range(rows + 2)] if columns else []

    def _about_column(self) -> str:
        if not self._draft.columns:
            return ""
        columns, role = self._draft.columns, self._draft.roles[self._cursor]
        column = columns[self._cursor]
        name = f"Column {self._cursor + 1} of {len(columns)}" + f", {quoted(column.heading)}" * bool(
            column.heading
        )
        reason = f" ({column.reason})" if column.reason and role == column.role else ""
        offer = (
            f" {_KEY_OF[column.offer]} takes it as {column.offer}."
            if column.offer and column.offer != role
            else ""
        )
        return f"{name}: {role}{reason}.{offer}"

    def _outcome(self) -> str:
        if self._draft.problem:
            return f"Cannot be read so: {self._draft.problem}"
        recipe = self._draft.document.recipe
        batches = f" in {counted(recipe.batch_count, 'batch')}" * recipe.has_batches
        stages = f"{counted(len(recipe.stages), 'stage')}: {listed([_stage(recipe, k) for k in range(len(recipe.stages))])}"
        return f"{counted(len(recipe.products), 'product')}{batches} on {stages}"

    def _key_hints(self, palette: Palette) -> list[Line]:
        hints = [*_ROLE_KEYS.items(), ("arrows", "column")] if self._draft.columns else []
        hints += [("a", "guess again" if self._draft.options.as_written else "as written")]
        hints += [("t", "transpose"), *[("]", "next sheet")] * bool(self._draft.sheets), ("@", "start date")]
        return [[Segment(key, palette.accent), Segment(f" {word}", palette.faint)] for key, word in hints]
