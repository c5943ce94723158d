"""Lines of styled text, and pages that make each line only when it is looked at."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.segment import Segment
from rich.style import Style

from zwtui.engine.recipe import Recipe
from zwtui.render.palette import PLAIN
from zwtui.render.times import show, show_change

Line = list[Segment]
GAP = "  "


def line(text: str, style: Style = PLAIN) -> Line:
    return [Segment(text, style)]


def plain(segments: Line) -> str:
    return "".join(segment.text for segment in segments).rstrip()


def width_of(segments: Line) -> int:
    return sum(segment.cell_length for segment in segments)


def shortened(text: str, width: int) -> str:
    return text if cell_len(text) <= width else set_cell_size(text, max(0, width - 2)) + ".."[: max(0, width)]


def left(text: str, width: int) -> str:
    return set_cell_size(shortened(text, width), width)


def right(text: str, width: int) -> str:
    text = shortened(text, width)
    return " " * (width - cell_len(text)) + text


def cut(segments: Line, start: int, stop: int) -> Line:
    """The cells from `start` to `stop`, padded to fill them."""
    padded = Segment.adjust_line_length(segments, stop, PLAIN)
    return list(Segment.divide(padded, [start, stop]))[-1] if 0 < start < stop else padded


def wrapped(text: str, width: int) -> list[str]:
    """By terminal cells, which the standard library's textwrap does not count."""
    lines = [""]
    for word in text.split(" "):
        if lines[-1] and cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += " " + word
        else:
            lines[-1:] = [*filter(None, lines[-1:]), *(chop_cells(word, max(2, width)) or [""])]
    return lines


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
    """`head` lines and `side` cells stay in place while the rest scrolls."""

    height: int
    width: int
    line_at: Callable[[int], Line]
    head: int = 0
    side: int = 0

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "Page":
        return cls(len(lines), max(map(width_of, lines), default=0), lines.__getitem__)

    def above(self, other: "Page") -> "Page":
        def line_at(y: int) -> Line:
            return self.line_at(y) if y < self.height else other.line_at(y - self.height)

        return Page(self.height + other.height, max(self.width, other.width), line_at, self.head, self.side)

    def lines(self) -> Iterator[Line]:
        return map(self.line_at, range(self.height))


class Figures:
    """Times up to `largest` in one width, with their decimal points in line."""

    def __init__(self, recipe: Recipe, largest: int) -> None:
        self._recipe = recipe
        self._decimals = len("".join(show(recipe, 1).partition(".")[1:]))
        longest = (largest, largest - largest % recipe.scale + 1)
        self.width = max(len(self._padded(show(recipe, ticks))) for ticks in longest)

    def _padded(self, text: str) -> str:
        return text + " " * (self._decimals - len("".join(text.partition(".")[1:])))

    def show(self, ticks: int, width: int = 0) -> str:
        return self._padded(show(self._recipe, ticks)).rjust(width or self.width)

    def change(self, ticks: int, width: int) -> str:
        return self._padded(show_change(self._recipe, ticks)).rjust(width)
