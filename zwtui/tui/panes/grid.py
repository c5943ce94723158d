"""The recipe grid: its cursor, its cell editor, and the edits that its keys make."""

from textual import events

from zwtui.engine import edits
from zwtui.engine.errors import InputError
from zwtui.engine.names import counted
from zwtui.engine.recipe import Recipe
from zwtui.engine.sensitivity import sensitivity
from zwtui.engine.times import unit_named
from zwtui.render.times import show_time
from zwtui.tui import keys
from zwtui.tui.panes.cell_editor import CellEditor
from zwtui.tui.panes.grid_readout import cell_readout
from zwtui.tui.panes.grid_view import MARKS, GridView
from zwtui.tui.panes.pane import Frame, Pane
from zwtui.tui.sheets import Sheet, sheet_of
from zwtui.tui.state.workspace import Workspace

_LEAVING_KEYS = (
    "up",
    "down",
    "left",
    "right",
    "pageup",
    "pagedown",
    "home",
    "end",
    "tab",
    "shift+tab",
    "ctrl+s",
)
_SECONDS_AFTER_A_MINUS = 0.7
_CANCELLING_KEYS = ("escape", "ctrl+c", "ctrl+z")


class GridPane(Pane):
    BINDINGS = [*keys.GRID]
    KEYS = keys.GRID
    FOOTER = ("enter", "a", "u", "tab", "c", "/", "ctrl+s", "o", "s", "r", "m", "t", "h", "f")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.view = GridView()
        self.editor: CellEditor | None = None
        self._shows_marks = False
        self._minus: tuple[Recipe, float] | None = None
        self._sheet: tuple[Sheet, tuple[str, int, bool]] | None = None
        self.reset()

    def reset(self) -> None:
        self._row = self._column = 0
        self.kind, self._scope, self._shows_batches = "recipe", 0, False

    @property
    def sheet(self) -> Sheet:
        recipe, choice = self.workspace.recipe, (self.kind, self._scope, self._shows_batches)
        if self._sheet is None or self._sheet[0].recipe is not recipe or self._sheet[1] != choice:
            self._sheet = (sheet_of(recipe, *choice), choice)
        return self._sheet[0]

    @property
    def cursor(self) -> tuple[int, int]:
        """Within the sheet, which an undo may have made smaller."""
        sheet = self.sheet
        return min(self._row, len(sheet.recipe.products) - 1), min(self._column, len(sheet.headings) - 1)

    def _go(self, row: int, column: int) -> None:
        self._row, self._column = max(row, -1 if self.kind == "recipe" else 0), max(column, -1)
        if self._row == self._column == -1:
            self._column = 0
        self._row, self._column = self.cursor
        self.workspace.on_change()

    def draw(self, width: int, height: int) -> Frame:
        sheet = self.sheet
        has_marks = self._shows_marks and self.kind == "recipe"
        slope = sensitivity(self.workspace.schedule).slope if has_marks else None
        lines = self.view.lines(
            sheet, (width, height), self.palette, self.cursor, self.is_current, self.editor, slope
        )
        rows, columns = len(sheet.recipe.products), len(sheet.headings)
        places = [f"row {max(0, self.cursor[0]) + 1}/{rows}"] * (rows >= height)
        places += [f"col {max(0, self.cursor[1]) + 1}/{columns}"] * (len(self.view.columns) <= columns)
        note = f"cut {MARKS[-1]} helps, {MARKS[1]} hurts" if has_marks else ""
        return Frame(sheet.title, lines, note, " ".join(places[-1:] if note else places))

    def readout(self) -> str:
        if self.editor is not None:
            return "type a name" if -1 in self.cursor else "type a number, h:mm, or a time with its unit"
        return cell_readout(self.workspace.schedule, self.sheet, *self.cursor)

    def hints(self) -> list[tuple[str, str]] | None:
        if self.editor is not None:
            return [("enter", "commit"), ("esc", "cancel")]
        if self.kind == "recipe":
            return None
        stage = [("]", "next stage")] * (self.kind == "changeover")
        return [("enter", "edit"), *stage, ("F", "fill all"), ("u", "undo"), ("esc", "recipe"), ("?", "help")]

    def on_key(self, event: events.Key) -> None:
        character = event.character if event.is_printable else None
        minus, self._minus = self._minus, None
        if self.editor is None:
            if not character or character not in "0123456789.,":
                self._minus = (self.workspace.recipe, event.time) if character == "-" else None
                return
            if minus is not None and event.time - minus[1] < _SECONDS_AFTER_A_MINUS:
                # That was no nudge but the start of a negative number, which must be refused as one.
                if self.workspace.recipe is not minus[0]:
                    self.workspace.undo()
                    self.workspace.say()
                character = "-" + character
            self.editor = CellEditor(character, by_typing=True)
        elif character:
            self.editor.insert(character)
        elif event.key in _CANCELLING_KEYS:
            self.editor = None
        elif event.key == "enter":
            self.commit()
        elif not self.editor.handle(event.key) and event.key in _LEAVING_KEYS and self.commit():
            return
        event.stop()
        self.workspace.on_change()

    def commit(self) -> bool:
        """False if the text is refused; it then stays in the editor, selected, to be typed over."""
        if self.editor is None:
            return True
        sheet, (row, column) = self.sheet, self.cursor
        try:
            if self.editor.text != sheet.text(row, column):
                self.workspace.edit(*sheet.typed(row, column, self.editor.text))
        except InputError as error:
            self.editor.is_selected = True
            place = f"{sheet.cell_name(row, column)}: " if min(row, column) >= 0 else ""
            self.workspace.say(f"{place}{error}", is_error=True)
            return False
        self.editor = None
        return True

    def leave_editor(self) -> None:
        self.commit()
        self.editor = None

    def on_paste(self, event: events.Paste) -> None:
        from zwtui.tui.paste import pasted

        event.stop()
        text = event.text.strip("\r\n")
        is_one_cell = text.isprintable() and (self.editor is not None or -1 in self.cursor)
        try:
            if is_one_cell:
                self.editor = self.editor or CellEditor("", by_typing=False)
                self.editor.insert(text)
                self.workspace.on_change()
                return
            self.editor = None
            recipe, description, notes = pasted(self.sheet, *self.cursor, text)
            self._edit_with_losses(recipe, description)
            self.workspace.notices.add(*notes)
        except InputError as error:
            self.workspace.say(f"nothing was pasted; {error}", is_error=True)

    def _edit_with_losses(self, recipe: Recipe, description: str) -> None:
        old = self.workspace.recipe
        is_smaller = not (set(old.names) <= set(recipe.names) and set(old.stages) <= set(recipe.stages))
        rules = [f"the rule '{rule}'" for rule in old.rules if rule not in recipe.rules]
        lost = rules if len(rules) < 3 else [counted(len(rules), "rule")]
        lost = lost * (len(recipe.rules) < len(old.rules))
        for noun, before, after in (
            ("changeover", old.changeovers, recipe.changeovers),
            ("pin", old.pins, recipe.pins),
        ):
            lost += [counted(len(before) - len(after), noun)] * (len(after) < len(before))
        lost += ["the transfer times"] * (old.has_transfer and not recipe.has_transfer)
        self.workspace.edit(
            recipe, description + (f", and with it {', '.join(lost)}" if lost and is_smaller else "")
        )

    def clicked(self, x: int, y: int, twice: bool) -> None:
        place = self.view.place_at(x, y)
        if place is not None and place[0] < len(self.workspace.recipe.products):
            self.leave_editor()
            self._go(*place)
            if twice:
                self.action_edit()

    def wheeled(self, rows: int) -> None:
        if self.editor is None:
            self._go(max(0, self.cursor[0] + rows), self.cursor[1])

    def action_step(self, rows: int, columns: int) -> None:
        row, column = self.cursor
        if (row + rows, column + columns) != (-1, -1):
            self._go(row + rows, column + columns)

    def action_page(self, pages: int) -> None:
        self.wheeled(pages * self.page_rows)

    def action_edge(self, of_rows: bool, direction: int) -> None:
        end, (row, column) = max(0, direction * 10_000), self.cursor
        self._go(*((end, column) if of_rows else (row, end)))

    def action_edit(self) -> None:
        self.editor = CellEditor(self.sheet.text(*self.cursor), by_typing=False)
        self.workspace.on_change()

    def _number_cell(self) -> tuple[int, int]:
        if -1 in self.cursor:
            raise InputError("that key is for a number; enter edits a name")
        return self.cursor

    def action_nudge(self, direction: int) -> None:
        self.workspace.edit(*self.sheet.nudged(*self._number_cell(), direction))

    def action_clear(self) -> None:
        self.workspace.edit(*self.sheet.typed(*self._number_cell(), "0"))

    def action_fill_sheet(self) -> None:
        sheet = self.sheet
        value = sheet.value(*self._number_cell())
        self.workspace.edit(sheet.filled(value), f"every {sheet.kind} time {show_time(sheet.recipe, value)}")

    def _target(self, stage: bool) -> tuple[Recipe, int, str]:
        """The recipe, and the index and name of the stage or product at the cursor."""
        if stage and self.kind != "recipe":
            raise InputError("stages are edited in the recipe; esc goes back to it")
        recipe = self.workspace.recipe
        names = recipe.stages if stage else recipe.names
        index = min(max(0, self.cursor[stage]), len(names) - 1)
        return recipe, index, names[index]

    def _go_along(self, stage: bool, index: int) -> None:
        self._go(*((self.cursor[0], index) if stage else (index, self.cursor[1])))

    def action_add(self, stage: bool) -> None:
        recipe, index, _ = self._target(stage)
        grown = (edits.add_stages if stage else edits.add_products)(recipe, index + 1)
        self.workspace.edit(grown, f"added {(grown.stages if stage else grown.names)[index + 1]}")
        self._go_along(stage, index + 1)

    def action_duplicate(self, stage: bool) -> None:
        recipe, index, name = self._target(stage)
        self.workspace.edit(
            (edits.duplicate_stage if stage else edits.duplicate_product)(recipe, index), f"duplicated {name}"
        )
        self._go_along(stage, index + 1)

    def action_delete(self, stage: bool) -> None:
        recipe, index, name = self._target(stage)
        self._edit_with_losses(
            (edits.delete_stage if stage else edits.delete_product)(recipe, index), f"deleted {name}"
        )

    def action_shift(self, stage: bool, direction: int) -> None:
        recipe, index, name = self._target(stage)
        if 0 <= index + direction < len(recipe.stages if stage else recipe.names):
            moved = (edits.move_stage if stage else edits.move_product)(recipe, index, index + direction)
            self.workspace.edit(moved, f"moved {name}")
            self._go_along(stage, index + direction)

    def action_rename(self, stage: bool) -> None:
        _, index, _ = self._target(stage)
        self._go(*((-1, index) if stage else (index, -1)))
        self.action_edit()

    def action_marks(self) -> None:
        self._shows_marks = not self._shows_marks or self.kind != "recipe"
        self.kind = "recipe"
        legend = (
            f"shortening a time marked {MARKS[-1]} shortens this sequence; one marked {MARKS[1]} lengthens it"
        )
        self.workspace.say(legend if self._shows_marks else "marks off")

    def action_batches(self) -> None:
        is_there = self.sheet.is_count(self.cursor[1])
        self.kind, self._shows_batches = "recipe", not is_there
        self._go(max(0, self.cursor[0]), 0 if is_there else len(self.workspace.recipe.stages))

    def action_sheet(self, kind: str) -> None:
        self.kind = "recipe" if kind == self.kind else kind
        self._go(max(0, self.cursor[0]), 0)

    def action_scope(self, direction: int) -> None:
        self.kind, self._scope = "changeover", self._scope + direction * (self.kind == "changeover")
        self._go(*self.cursor)

    def action_transpose(self) -> None:
        self._edit_with_losses(edits.transposed(self.workspace.recipe), "transposed")

    def action_unit(self) -> None:
        from zwtui.tui.dialogs.prompt import Prompt

        def rename(text: str) -> bool:
            recipe, unit = self.workspace.recipe, unit_named(text) or text.strip()
            self.workspace.edit(edits.in_unit(recipe, unit), f"unit {recipe.unit} -> {unit}")
            return True

        hint = "s, min, h, d or any word. The numbers stay as they are."
        self.app.push_screen(Prompt("Unit of the times", rename, self.workspace.recipe.unit, hint))

    def action_copy(self) -> None:
        from zwtui.files.csv_writer import grid_as_tsv

        sheet = self.sheet
        if self.kind == "recipe":
            self.copy(grid_as_tsv(edits.grid_only(sheet.recipe)), "the recipe")
            return
        from zwtui.files.results import csv_chunks

        columns, rows = range(-1, len(sheet.headings)), range(len(sheet.recipe.products))
        table = [
            [sheet.corner, *sheet.headings],
            *([sheet.text(row, column) for column in columns] for row in rows),
        ]
        self.copy("".join(csv_chunks(([*cells] for cells in table), "\t")), f"the {sheet.kind} times")
