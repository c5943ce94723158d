"""Drawing a sheet as a grid, with names and headings that stay in view."""

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style

from zwtui.engine.recipe import Ints
from zwtui.render.page import Line, left, right
from zwtui.render.palette import BOLD, CURSOR, PLAIN, Palette
from zwtui.render.times import show
from zwtui.tui.panes.cell_editor import CellEditor
from zwtui.tui.panes.pane import scrolled
from zwtui.tui.sheets import Place, Sheet, TimesSheet

_LONGEST_NAME, _LONGEST_EDIT = 20, 24
_HEADING_WIDTHS = (14, 8, 6, 5, 4)
_TOTAL_WIDTH = 7
_ROWS_MEASURED = 40
MARKS = {-1: "*", 0: " ", 1: "!"}
_RESTING_CURSOR = Style(underline=True)


class GridView:
    """Each cell has a space on either side, where the cursor's `>` and a mark go."""

    def __init__(self) -> None:
        self.top = self.first_column = 0
        self.columns: list[tuple[int, int]] = []
        """The columns in view with their widths, the names first."""
        self._measured: tuple[Sheet, int] | None = None
        self._text_widths: dict[int, int] = {}

    def _cell_width(self, sheet: Sheet, column: int, longest_heading: int) -> int:
        """By the rows in and around the view, so that it seldom changes in scrolling."""
        top = self.top // _ROWS_MEASURED * _ROWS_MEASURED
        if self._measured != (sheet, top):
            self._measured, self._text_widths = (sheet, top), {}
        if column not in self._text_widths:
            rows = range(len(sheet.recipe.products))[max(0, top - _ROWS_MEASURED) : top + 3 * _ROWS_MEASURED]
            self._text_widths[column] = max((len(sheet.text(row, column)) for row in rows), default=0)
        return max(2, min(cell_len(sheet.headings[column]), longest_heading), self._text_widths[column]) + 2

    @staticmethod
    def _name_width(sheet: Sheet, width: int) -> int:
        longest = max(cell_len(name) for name in [sheet.corner, *sheet.recipe.names])
        return min(longest, _LONGEST_NAME, max(9, width // 3)) + 2

    @staticmethod
    def _total(sheet: Sheet, row: int) -> str:
        return show(sheet.recipe, sheet.recipe.steps[row, 1::2].sum())

    def _whole_width(self, sheet: Sheet, most: int, longest_heading: int) -> int:
        """Of all the columns, or just over `most` if they need more."""
        width = self._name_width(sheet, most)
        for column in range(len(sheet.headings)):
            if width > most:
                break
            width += self._cell_width(sheet, column, longest_heading)
        return width

    def natural_width(self, sheet: Sheet, most: int, spare: int) -> int:
        """The totals get room only out of what is `spare`."""
        width = self._whole_width(sheet, most, _HEADING_WIDTHS[0])
        has_totals = isinstance(sheet, TimesSheet) and width + _TOTAL_WIDTH <= min(most, spare)
        return min(most, width + _TOTAL_WIDTH * has_totals)

    def _fit_columns(self, sheet: Sheet, width: int, cursor: Place, editor: CellEditor | None) -> None:
        # Headings are cut only where that brings every column into view.
        fits = (longest for longest in _HEADING_WIDTHS if self._whole_width(sheet, width, longest) <= width)
        longest_heading = next(fits, _HEADING_WIDTHS[2])

        def width_of(column: int) -> int:
            natural = (
                self._cell_width(sheet, column, longest_heading)
                if column >= 0
                else self._name_width(sheet, width)
            )
            return (
                max(natural, min(editor.width, _LONGEST_EDIT) + 2)
                if editor and column == cursor[1]
                else natural
            )

        def fitting(columns: range) -> list[tuple[int, int]]:
            taken: list[tuple[int, int]] = []
            room = width - width_of(-1)
            for column in columns:
                needed = width_of(column)
                room -= needed
                if room < 0 and taken:
                    break
                taken.append((column, needed))
            return taken

        count, column = len(sheet.headings), max(0, cursor[1])
        leftmost = fitting(range(column, -1, -1))[-1][0]
        self.first_column = min(
            max(self.first_column, leftmost), column, fitting(range(count - 1, -1, -1))[-1][0]
        )
        self.columns = [(-1, width_of(-1)), *fitting(range(self.first_column, count))]

    def place_at(self, x: int, y: int) -> Place | None:
        for column, width in self.columns:
            x -= width
            if x < 0:
                return (self.top + y - 1 if y else -1), column
        return None

    def lines(
        self,
        sheet: Sheet,
        size: tuple[int, int],
        palette: Palette,
        cursor: Place,
        is_current: bool,
        editor: CellEditor | None,
        slope: Ints | None,
    ) -> list[Line]:
        recipe, (width, height) = sheet.recipe, size
        self.top = scrolled(self.top, max(0, cursor[0]), max(1, height - 1), len(recipe.products))
        self._fit_columns(sheet, width, cursor, editor)
        rows = range(self.top, min(self.top + height - 1, len(recipe.products)))
        totals = {-1: "Total"} | {row: self._total(sheet, row) for row in rows}
        total_width = max(map(len, totals.values())) + 1
        spare = width - sum(cell for _, cell in self.columns)
        shows_totals = (
            isinstance(sheet, TimesSheet) and len(self.columns) > len(sheet.headings) and spare >= total_width
        )

        def cell(row: int, column: int, room: int) -> Line:
            text = sheet.corner if row == column == -1 else sheet.text(row, column)
            style, mark = BOLD if row < 0 else palette.name(row) + BOLD if column < 0 else PLAIN, " "
            if row >= 0 and (not recipe.batches[row] or (column >= 0 and text == "0")):
                style = palette.faint
            elif slope is not None and row >= 0 and 0 <= column < len(recipe.stages) and slope[row, column]:
                helps = slope[row, column] < 0
                style, mark = (palette.good, MARKS[-1]) if helps else (palette.bad, MARKS[1])
            if row < 0 <= column and cell_len(text) > room - 2:
                text = set_cell_size(text, room - 3) + "."
            text = (left if column < 0 else right)(text, room - 2)
            if (row, column) != cursor:
                return [Segment(f" {text}{mark}", style)]
            if editor is not None:
                return [Segment(">", BOLD), *editor.line(room - 2), Segment(" ", PLAIN)]
            if is_current:
                return [Segment(f">{text}{mark}", CURSOR)]
            return [Segment(" ", PLAIN), Segment(text, style + _RESTING_CURSOR), Segment(mark, style)]

        return [
            [
                *(segment for column, room in self.columns for segment in cell(row, column, room)),
                Segment(totals[row].rjust(total_width) if shows_totals else "", palette.faint),
            ]
            for row in [-1, *rows]
        ]
