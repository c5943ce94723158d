"""A line of the chart while it is being drawn, a cell at a time."""

from itertools import groupby

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from zwtui.render.page import Line
from zwtui.render.palette import PLAIN


class Cells:
    def __init__(self, width: int) -> None:
        self.texts, self.styles = [" "] * width, [PLAIN] * width
        self.written: set[int] = set()
        """The cells of labels, which nothing may cover."""

    def fill(self, x: int, marks: str, style: Style) -> None:
        self.texts[x : x + len(marks)] = marks
        self.styles[x : x + len(marks)] = [style] * len(marks)

    def is_free(self, x: int, width: int) -> bool:
        return 0 <= x <= len(self.texts) - width and self.written.isdisjoint(range(x, x + width))

    def write(self, x: int, text: str, style: Style | None = None) -> None:
        """A wide character leaves an empty cell after it, and an accent joins its letter."""
        cells: list[str] = []
        for character in text:
            if (width := cell_len(character)) or not cells:
                cells += [character, *[""] * (width - 1)]
            else:
                cells[-1] += character
        # Joined emoji are narrower or wider than their parts.
        cells = cells if len(cells) == cell_len(text) else [text, *[""] * (cell_len(text) - 1)]
        self.texts[x : x + len(cells)] = cells
        self.written.update(range(x, x + len(cells)))
        if style is not None:
            self.styles[x : x + len(cells)] = [style] * len(cells)

    def line(self) -> Line:
        runs = groupby(zip(self.texts, self.styles, strict=True), lambda cell: cell[1])
        return [Segment("".join(text for text, _ in run), style) for style, run in runs]
