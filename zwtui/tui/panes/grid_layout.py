"""Which columns of a sheet are in view, and how wide. A heading is wrapped or scrolled, not cut."""

import re
from functools import lru_cache

from rich.cells import cell_len

from zwtui.render.page import wrapped
from zwtui.render.words.labels import fitted_name
from zwtui.tui.sheets.sheet import Sheet

MARGINS = 2
"""Each cell has a space on either side, where the cursor's `>` and a mark go."""
_LEAST_NAME, _LONGEST_TEXT = 18, 40
_ROWS_MEASURED = 40
_RANGE = re.compile(r"[\d.:]+-[\d.:]+")
_TAIL = re.compile(r"(?:\.\d+)?\)?$|(?<=-\d\d) [\d:]+$")
_ROWS_A_HEADING_LINE, _MOST_HEADING_LINES = 6, 3


@lru_cache(maxsize=4)
def _widest(names: tuple[str, ...]) -> int:
    return max(map(cell_len, names))


def _tail(text: str) -> int:
    """The length of what follows a whole number or a day: decimals, a bracket, a time of day."""
    return len(_TAIL.findall(text)[0])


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
        self._measured: dict[int, tuple[int, int]] = {}
        self.whole_names = min(_LONGEST_TEXT, max(len(sheet.corner), _widest(sheet.rows))) + MARGINS

    def is_for(self, sheet: Sheet, top: int) -> bool:
        return sheet is self.sheet and top // _ROWS_MEASURED == self._band

    def _measure(self, column: int) -> tuple[int, int]:
        """The width of a column's texts when they are in line, and their longest tail."""
        if column not in self._measured:
            texts = {self.sheet.shown(row, column) for row in self._rows}
            is_ragged = self.is_words(column) or any(map(_RANGE.fullmatch, texts))
            tails = {text: 0 if is_ragged else _tail(text) for text in texts}
            tail = max(tails.values())
            width = max(cell_len(text) - own for text, own in tails.items()) + tail
            self._measured[column] = min(_LONGEST_TEXT, max(2, width)), tail
        return self._measured[column]

    def is_words(self, column: int) -> bool:
        return column < 0 or self.sheet.columns[column].is_words

    def in_line(self, text: str, column: int) -> str:
        """Padded, so that decimal points stand under each other."""
        return text if self.is_words(column) else text + " " * (self._measure(column)[1] - _tail(text))

    def _width_of_all(self, most: int, heading_lines: int) -> int:
        """Of the columns after the names, or just over `most` if they need more."""
        width = 0
        for column in range(len(self.sheet.columns)):
            if width > most:
                break
            width += self.width_of(column, _folded(self.sheet.columns[column].heading, heading_lines))
        return width

    def width_of(self, column: int, heading: list[str]) -> int:
        return max(self._measure(column)[0], *map(cell_len, heading)) + MARGINS

    def whole_width(self, most: int) -> int:
        return self.whole_names + self._width_of_all(most, 1)

    def fit(self, width: int, height: int) -> tuple[int, int]:
        """The names' width and the headings' lines. Headings fold before names shorten or columns scroll."""
        least = min(self.whole_names, _LEAST_NAME + MARGINS, width // 2)
        unused = height - len(self.sheet.rows)
        spared = max(1 + self._heads_are_names, height // _ROWS_A_HEADING_LINE, unused)
        for lines in range(1, _MOST_HEADING_LINES + 1):
            left = width - self._width_of_all(width, lines)
            widest = self._widest_heading(lines)
            if left >= self.whole_names or (lines >= spared and widest + least <= width):
                break
        if left >= least:
            return min(self.whole_names, left), lines
        return max(least, min(self.whole_names, width * 2 // 5, width - widest)), lines

    def _widest_heading(self, lines: int) -> int:
        if self._heads_are_names:
            return 0  # they are shortened to fit
        parts = (part for column in self.sheet.columns for part in _folded(column.heading, lines))
        return max(map(cell_len, parts)) + MARGINS

    def name(self, row: int, width: int) -> str:
        return fitted_name(self.sheet.rows, row, width - MARGINS)

    def heading(self, column: int, name_width: int, lines: int) -> list[str]:
        """A heading that is a row's name is shortened as that row is."""
        heading = self.sheet.columns[column].heading
        return _folded(
            self.name(column, name_width).removeprefix("..") if self._heads_are_names else heading, lines
        )
