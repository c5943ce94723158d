"""Which columns of a sheet are in view, and how wide. A heading is wrapped or scrolled, not cut."""

from functools import lru_cache

from rich.cells import cell_len

from zwtui.render.labels import fitted_name
from zwtui.render.page import wrapped
from zwtui.tui.sheets.sheet import Sheet

MARGINS = 2
"""Each cell has a space on either side, where the cursor's `>` and a mark go."""
_LEAST_NAME, _LONGEST_TEXT = 15, 40
_ROWS_MEASURED = 40
_ROWS_A_HEADING_LINE, _MOST_HEADING_LINES = 6, 3


@lru_cache(maxsize=4)
def _widest(names: tuple[str, ...]) -> int:
    return max(map(cell_len, names))


@lru_cache(maxsize=1024)
def _folded(heading: str, lines: int) -> list[str]:
    """As narrow as it gets on this many lines, with no word broken."""
    widths = range(max(2, *map(cell_len, heading.split(" "))), min(cell_len(heading), _LONGEST_TEXT))
    return next((parts for width in widths if len(parts := wrapped(heading, width)) <= lines), [heading])


class Layout:
    """Widths go by the rows in and around the view, so that they seldom change in scrolling."""

    def __init__(self, sheet: Sheet, top: int) -> None:
        self.sheet = sheet
        self._band = top // _ROWS_MEASURED
        self._rows = range(len(sheet.rows))[
            max(0, self._band - 1) * _ROWS_MEASURED : (self._band + 3) * _ROWS_MEASURED
        ]
        self._heads_are_names = sheet.column_noun == sheet.row_noun
        self._text_widths: dict[int, int] = {}
        self._whole_names = min(_LONGEST_TEXT, max(len(sheet.corner), _widest(sheet.rows))) + MARGINS

    def is_for(self, sheet: Sheet, top: int) -> bool:
        return sheet is self.sheet and top // _ROWS_MEASURED == self._band

    def _text_width(self, column: int) -> int:
        if column not in self._text_widths:
            texts = {self.sheet.shown(row, column) for row in self._rows}
            self._text_widths[column] = min(_LONGEST_TEXT, max(2, *map(cell_len, texts)))
        return self._text_widths[column]

    def _width_of_all(self, most: int, heading_lines: int) -> int:
        """Of the columns after the names, or just over `most` if they need more."""
        width = 0
        for column in range(len(self.sheet.columns)):
            if width > most:
                break
            width += self.width_of(column, _folded(self.sheet.columns[column].heading, heading_lines))
        return width

    def width_of(self, column: int, heading: list[str]) -> int:
        return max(self._text_width(column), *map(cell_len, heading)) + MARGINS

    def whole_width(self, most: int) -> int:
        return self._whole_names + self._width_of_all(most, 1)

    def fit(self, width: int, height: int) -> tuple[int, int]:
        """The names' width and the headings' lines. Headings fold before names shorten or columns scroll."""
        most_lines = min(_MOST_HEADING_LINES, max(1 + self._heads_are_names, height // _ROWS_A_HEADING_LINE))
        for lines in range(1, most_lines + 1):
            left = width - self._width_of_all(width, lines)
            if left >= self._whole_names:
                return self._whole_names, lines
        least = min(self._whole_names, _LEAST_NAME + MARGINS, width // 2)
        return (left if left >= least else min(self._whole_names, max(least, width * 2 // 5))), most_lines

    def name(self, row: int, width: int) -> str:
        return fitted_name(self.sheet.rows, row, width - MARGINS)

    def heading(self, column: int, name_width: int, lines: int) -> list[str]:
        """A heading that is a row's name is shortened as that row is."""
        heading = self.sheet.columns[column].heading
        return _folded(
            self.name(column, name_width).removeprefix("..") if self._heads_are_names else heading, lines
        )
