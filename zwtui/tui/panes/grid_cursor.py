"""The grid as something to look at: which sheet it shows, and where its cursor is."""

from zwtui.tui.panes import grid_tabs
from zwtui.tui.panes.cell_editor import CellEditor
from zwtui.tui.panes.grid_view import MARKS, Cursor, GridView
from zwtui.tui.panes.pane import Frame, Pane
from zwtui.tui.sheets.products import RecipeSheet
from zwtui.tui.sheets.readouts import effects, why_no_marks
from zwtui.tui.sheets.sheet import Place, Sheet
from zwtui.tui.sheets.tabs import Addition, Showing
from zwtui.tui.state.workspace import Workspace

_ASKED_TOGETHER = {"due": ("due", "weight", "ready")}
_FAR = 10_000
_AROUND_TABS = len("─  ─")


class GridCursor(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.view = GridView()
        self.editor: CellEditor | None = None
        self._shows_marks = False
        self._sheet: tuple[Sheet, Showing] | None = None
        self.reset()

    def reset(self) -> None:
        self._row = self._column = self._product = 0
        self._showing = Showing()

    @property
    def kind(self) -> str:
        return self._showing.kind

    @property
    def sheet(self) -> Sheet:
        recipe, showing = self.workspace.recipe, self._showing
        if self._sheet is None or self._sheet[0].recipe is not recipe or self._sheet[1] != showing:
            self._sheet = (showing.sheet_of(recipe), showing)
        return self._sheet[0]

    @property
    def cursor(self) -> Place:
        """Within the sheet, which an undo may have made smaller."""
        sheet = self.sheet
        return min(self._row, len(sheet.rows) - 1), min(self._column, len(sheet.columns) - 1)

    def _go(self, row: int, column: int) -> None:
        sheet = self.sheet
        self._row, self._column = max(row, -1 if sheet.column_noun == "stage" else 0), max(column, -1)
        if self._row == self._column == -1:
            self._column = 0
        self._row, self._column = self.cursor
        if isinstance(sheet, RecipeSheet) and self._column >= sheet.time_columns:
            # Clearing a column's last value must not take it from under the cursor.
            self._showing = self._showing._replace(asked=self._showing.asked.union(sheet.further))
        self.workspace.on_change()

    def draw(self, width: int, height: int) -> Frame:
        sheet, (row, column), slope, note = self.sheet, self.cursor, None, self.sheet.note
        if self._shows_marks and self.kind == "recipe":
            cause = why_no_marks(sheet.recipe)
            slope = None if cause else effects(self.workspace.schedule).slope
            note = f"no marks with {cause}" if cause else f"cut {MARKS[-1]} helps, {MARKS[1]} hurts"
        cursor = Cursor(self.cursor, self.is_current, self.editor)
        lines = self.view.lines(sheet, (width, height), self.palette, cursor, slope)
        rows, columns = len(sheet.rows), len(sheet.columns)
        places = [f"row {max(0, row) + 1}/{rows}"] if rows + self.view.head > height else []
        if len(self.view.columns) <= columns:
            places.append(f"col {max(0, column) + 1}/{columns}")
        tabs = grid_tabs.tab_line(self._tabs(width), self.kind, self.palette, self.is_current)
        return Frame(tabs, lines, note, " ".join(places[-1:] if note else places))

    def _tabs(self, width: int) -> list[tuple[str, str]]:
        return grid_tabs.pieces(self._showing.tabs_of(self.workspace.recipe), self.kind, width - _AROUND_TABS)

    def wanted_width(self, most: int, spare: int) -> int:
        """Inside the frame. The tabs get room only out of what is `spare`."""
        framing = max(grid_tabs.width_of(self._tabs(min(most, spare))), len(self.sheet.note)) + _AROUND_TABS
        return min(most, max(self.view.natural_width(self.sheet, most, spare), framing))

    def clicked_title(self, x: int) -> None:
        if (kind := grid_tabs.tab_at(self._tabs(self.size.width - 2), x)) is not None:
            self.leave_editor()
            self._open_tab(kind)

    def leave_editor(self) -> None:
        self.editor = None

    def action_tab(self, direction: int) -> None:
        """After the last tab comes the list of what can be added."""
        tabs = self._showing.tabs_of(self.workspace.recipe)
        place = tabs.index(self.kind) + direction
        self._open_tab(tabs[place] if place < len(tabs) else "")

    def _open_tab(self, kind: str) -> None:
        from zwtui.tui.dialogs.picker import Picker

        def add(addition: Addition | None) -> None:
            if addition is not None:
                self.go_to(addition)

        if not kind and (additions := self._showing.additions(self.workspace.recipe)):
            self.app.push_screen(Picker("Add a table or a column", additions), add)
        else:
            self._show(self._showing._replace(kind=kind or "recipe", by_family=True))

    @property
    def places(self) -> dict[Addition, str]:
        """Every tab, and all that can be added."""
        return self._showing.additions(self.workspace.recipe, with_those_shown=True)

    def go_to(self, addition: Addition, *with_it: str) -> None:
        """Show a tab, a column or a setting. A setting or a stage's words open for typing."""
        self._show(
            self._showing._replace(kind=addition.kind, asked=self._showing.asked.union(addition[1:], with_it))
        )
        if addition.asked:
            row, column = addition.place_in(self.sheet)
            self._go(self.cursor[0] if row is None else row, column)
            self.view.first_column = column
            if row is not None or (self.kind == "stages" and self.sheet.columns[column].is_words):
                self.editor = CellEditor(
                    self.sheet.text(*self.cursor), by_typing=row is None, is_selected=True
                )

    def readout(self) -> str:
        sheet, (row, column) = self.sheet, self.cursor
        if self.editor is not None:
            naming = "type a unit or a stage" if sheet.row_noun == "stop" else "type a name"
            return naming if -1 in self.cursor else f"type {sheet.declared(row, column).kind.asks}"
        if row < 0 and sheet.columns[column].item is None:
            row = 0
        elif sheet.row_noun not in ("product", "stage", "family"):
            column = max(0, column)
        elif row < 0 or column < 0:
            return f"{sheet.text(row, column)}: enter renames it"
        return sheet.readout(self.workspace.schedule, row, column)

    def wheeled(self, rows: int) -> None:
        if self.editor is None:
            self._go(max(0, self.cursor[0] + rows), self.cursor[1])

    def action_step(self, rows: int, columns: int) -> None:
        row, column = self.cursor
        if (row + rows, column + columns) != (-1, -1):
            self._go(row + rows, column + columns)

    def action_page(self, pages: int) -> None:
        self.wheeled(pages * max(1, self.page_rows - self.view.head + 1))

    def action_edge(self, of_rows: bool, direction: int) -> None:
        end, (row, column) = max(0, direction * _FAR), self.cursor
        self._go(*((end, column) if of_rows else (row, end)))

    def show_product(self, row: int) -> None:
        """A row of the sequences: in this sheet if it is there, else among the orders or in the recipe."""
        if self.workspace.recipe.orders:
            self._show(self._showing._replace(kind="orders"))
        elif self.sheet.row_noun != "product":
            self._show(
                self._showing._replace(by_family=False) if self.kind == "changeover" else self._recipe()
            )
        self._go(row, self.cursor[1])

    def _recipe(self) -> Showing:
        return self._showing._replace(kind="recipe")

    def _show(self, showing: Showing) -> None:
        """The cursor stays on its product and its stage, as far as the two sheets have them."""
        old, (row, column) = self.sheet, (max(0, index) for index in self.cursor)
        is_of_a_stage = old.column_noun == "stage" and old.columns[column].item is not None
        stage = row if old.row_noun == "stage" else old.stage_in(column) if is_of_a_stage else 0
        product = old.product_in(row)
        if product is not None and old.row_of(self._product) != row:
            self._product = product
        self._showing = showing._replace(asked=showing.asked | {showing.kind})
        new = self.sheet
        if new.product_in(0) is None:
            self._go(stage if new.row_noun == "stage" else 0, 0)
        else:
            self._go(new.row_of(self._product), new.column_of(stage) if new.column_noun == "stage" else 0)

    def action_sheet(self, kind: str) -> None:
        """A sheet's key again leads back to the recipe; from changeovers by family, to those by product."""
        if kind != self.kind:
            self._show(self._showing._replace(kind=kind, by_family=True))
        elif self.sheet.row_noun == "family":
            self._show(self._showing._replace(by_family=False))
        else:
            self._show(self._recipe())

    def action_scope(self, direction: int) -> None:
        if self.kind != "changeover":
            self.action_sheet("changeover")
            return
        self._showing = self._showing._replace(scope=self._showing.scope + direction)
        self.workspace.on_change()

    def action_column(self, field: str) -> None:
        """Go to a further column of the recipe; from there, go back, and put away those that are not used."""
        fields = _ASKED_TOGETHER.get(field, (field,))
        if self.kind == "recipe" and self.sheet.columns[max(0, self.cursor[1])].field in fields:
            self._show(self._showing._replace(asked=self._showing.asked.difference(fields)))
            self._go(self.cursor[0], 0)
        else:
            self.go_to(Addition("recipe", field), *fields)

    def action_marks(self) -> None:
        if cause := why_no_marks(self.workspace.recipe):
            self._shows_marks = False
            self.workspace.say(f"no marks with {cause}: they are exact only for plain zero wait")
            return
        self._shows_marks = not self._shows_marks or self.kind != "recipe"
        if self.kind != "recipe":
            self._show(self._recipe())
        legend = (
            f"shortening a time marked {MARKS[-1]} shortens this sequence; one marked {MARKS[1]} lengthens it"
        )
        self.workspace.say(legend if self._shows_marks else "marks off")
