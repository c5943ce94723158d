"""Lines of styled text, and pages that make each line only when it is looked at."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.segment import Segment
from rich.style import Style

from zwtui.render.palette import PLAIN

Line = list[Segment]
GAP = "  "


def line(text: str, style: Style = PLAIN) -> Line:
    return [Segment(text, style)]


def plain(segments: Line) -> str:
    return "".join(segment.text for segment in segments).rstrip()


def text_of(lines: Iterable[Line]) -> str:
    return "".join(plain(each) + "\n" for each in lines)


def width_of(segments: Line) -> int:
    return sum(segment.cell_length for segment in segments)


def shortened(text: str, width: int) -> str:
    return text if cell_len(text) <= width else set_cell_size(text, max(0, width - 2)) + ".."[: max(0, width)]


def first_that_fits(texts: Iterable[str], width: int) -> str:
    """The first of these wordings that fits the width, or else the last."""
    text = ""
    for text in texts:
        if cell_len(text) <= width:
            break
    return text


def left(text: str, width: int) -> str:
    return set_cell_size(shortened(text, width), width)


def right(text: str, width: int) -> str:
    text = shortened(text, width)
    return " " * (width - cell_len(text)) + text


def centred(text: str, width: int) -> str:
    return left(" " * ((width - cell_len(text) + 1) // 2) + text, width)


def cut(segments: Line, start: int, stop: int) -> Line:
    """The cells from `start` to `stop`, padded to fill them."""
    padded = Segment.adjust_line_length(segments, stop, PLAIN)
    return list(Segment.divide(padded, [start, stop]))[-1] if 0 < start < stop else padded


def highlighted(segments: Line, width: int, style: Style) -> Line:
    """The line in one more style, which fills the width."""
    return list(Segment.apply_style(cut(segments, 0, width), style))


def paragraph(text: str, width: int, style: Style = PLAIN, margin: str = "") -> list[Line]:
    """The text wrapped to the width, with `margin` before each line."""
    return [line(margin + part, style) for part in wrapped(text, width)]


def wrapped(text: str, width: int) -> list[str]:
    """Lines broken at spaces. The width is in terminal cells, which textwrap does not count."""
    lines = [""]
    for word in text.split(" "):
        if lines[-1] and cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += " " + word
        else:
            lines[-1:] = [*filter(None, lines[-1:]), *(chop_cells(word, max(2, width)) or [""])]
    return lines


def folded(segments: Line, width: int, indent: int = 4) -> list[Line]:
    """Styled text broken at spaces, with its later lines indented."""
    lines: list[Line] = []
    while width_of(segments) > width > 2 * indent:
        space = set_cell_size(plain(segments), width + 1).rfind(" ", indent + 1)
        end = cell_len(plain(segments)[:space]) if space > 0 else width
        lines.append(cut(segments, 0, end))
        segments = [Segment(" " * indent, PLAIN), *cut(segments, end + (space > 0), width_of(segments))]
    return [*lines, segments]


def flowed(items: Iterable[Line], width: int) -> list[Line]:
    """Items side by side, on as many lines as they need."""
    lines: list[Line] = []
    for item in items:
        if lines and width_of(lines[-1]) + len(GAP) + width_of(item) <= width:
            lines[-1] += [Segment(GAP, PLAIN), *item]
        else:
            lines.append(list(item))
    return lines


@dataclass(frozen=True)
class Page:
    """`head` lines stay in place while the rest scrolls.

    Its first `table_height` lines may be a table. That scrolls sideways by whole columns, which start at
    `stops`, and what comes before the first stays in place. `products` has the product's row for each line
    under the heading that starts a batch. `sections` are the lines that head a part of it, and `key` says how
    to read it.
    """

    height: int
    width: int
    line_at: Callable[[int], Line]
    head: int = 0
    table_height: int = 0
    stops: tuple[int, ...] = ()
    products: Sequence[int] = ()
    sections: Sequence[int] = ()
    key: str = ""

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "Page":
        return cls(len(lines), max(map(width_of, lines), default=0), lines.__getitem__)

    @classmethod
    def table(
        cls,
        height: int,
        line_at: Callable[[int], Line],
        side: int,
        columns: Iterable[int],
        products: Sequence[int],
    ) -> "Page":
        stops = tuple(accumulate(columns, initial=side))
        return cls(height, stops[-1], line_at, head=1, table_height=height, stops=stops, products=products)

    def above(self, other: "Page") -> "Page":
        def line_at(y: int) -> Line:
            return self.line_at(y) if y < self.height else other.line_at(y - self.height)

        height, width = self.height + other.height, max(self.width, other.width)
        return replace(self, height=height, width=width, line_at=line_at)

    def lines_of(self, row: int) -> list[int]:
        return [y for y, each in enumerate(self.products, self.head) if each == row]

    def line_of_batch(self, batch: int) -> int:
        return [y for y, row in enumerate(self.products, self.head) if row >= 0][batch]

    def in_view(self, skipped: int, height: int) -> list[int]:
        """The lines to draw when it is scrolled down. A section's heading stays in view."""
        lines = list(range(self.head + skipped, self.height)[: max(0, height - self.head)])
        if len(lines) > 1 and not set(lines[:2]) & set(self.sections):
            lines[0] = max((y for y in self.sections if y < lines[0]), default=lines[0])
        return [*range(self.head), *lines]

    def last_column(self, width: int) -> int:
        """The furthest that a table need be scrolled."""
        fits = (self.stops[-1] - stop + min(self.stops[0], width // 2) <= width for stop in self.stops[:-1])
        return next((column for column, fit in enumerate(fits) if fit), max(0, len(self.stops) - 2))

    def scrolled(self, y: int, column: int, width: int) -> Line:
        """Line `y` as seen from a column on.

        Part of a figure would read as another figure, so a column is shown whole or not at all.
        """
        segments = self.line_at(y)
        if y >= self.table_height or self.stops[-1] <= width:
            return segments
        side, start = min(self.stops[0], width // 2), self.stops[column]
        whole = (stop for stop in self.stops[column + 1 :] if stop - start <= width - side)
        cells = cut(segments, start, max(whole, default=start + width - side))
        return [*cut(segments, 0, side), *cells]

    def lines(self) -> Iterator[Line]:
        return map(self.line_at, range(self.height))
