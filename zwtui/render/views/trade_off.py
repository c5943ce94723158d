"""The trade-off as a plot: the sequences that none beats on both measures, over all the others."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.segment import Segment

from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.schedule.measures import Objective
from zwtui.render.page import Line, line, right, shortened
from zwtui.render.palette import PLAIN, Palette
from zwtui.render.words.times import show_value

Point = tuple[int, ...]
_AXIS_ROWS = 2
_SPARE_LABEL = 4


class _Axis(NamedTuple):
    least: int
    most: int
    cells: int

    @classmethod
    def over(cls, front: list[int], others: list[int], selected: int, cells: int) -> "_Axis":
        """Others are left off where they would squeeze the front's points together."""
        least, most = min(front), max(front)
        furthest, reach = max([most, *others]), max(3, cells // (2 * len(front))) * (most - least)
        return cls(
            min(least, selected), max(min(furthest, least + reach) if reach else furthest, selected), cells
        )

    def cell(self, value: int) -> int:
        span = max(1, self.most - self.least)
        return (2 * (value - self.least) * (self.cells - 1) + span) // (2 * span)


class Plot:
    """The first measure runs to the right and the second upwards, so better is down and to the left."""

    def __init__(
        self,
        recipe: Recipe,
        pair: Objective,
        front: Sequence[Point],
        others: Sequence[Point],
        selected: Point,
        size: tuple[int, int],
    ) -> None:
        self._recipe, self._pair, self._front, self._others = recipe, pair, front, others
        self._selected, (width, height) = selected, size
        ys = [point[1] for point in others]
        self._y = _Axis.over([point[1] for point in front], ys, selected[1], max(2, height - _AXIS_ROWS - 1))
        values = [*(point[1] for point in front), selected[1], self._y.most]
        self._margin = max(len(self._shown(1, value)) for value in values) + 1
        xs = [point[0] for point in others]
        self._x = _Axis.over([point[0] for point in front], xs, selected[0], max(2, width - self._margin - 4))

    def _shown(self, axis: int, value: int) -> str:
        return show_value(self._recipe, self._pair.measures[axis], value)

    def place(self, point: Point) -> tuple[int, int]:
        """In the lines: column and row."""
        return self._margin + 3 + self._x.cell(point[0]), self._y.cells - self._y.cell(point[1])

    def lines(self, palette: Palette) -> list[Line]:
        """`@` is the selected sequence, `O` a point of the trade-off, and `.` any other."""
        selected = self._selected
        marks = {self.place(point): Segment(".", palette.faint) for point in self._others}
        marks |= {self.place(point): Segment("O", palette.good) for point in self._front}
        marks[self.place(selected)] = Segment("@", palette.accent)
        heights = {1: self._y.most} | {self.place(point)[1]: point[1] for point in (*self._front, selected)}
        heights = heights if self._y.most > self._y.least else {self._y.cells: self._y.least}
        columns = range(self._margin + 2, self._margin + 3 + self._x.cells)
        lines = [line(shortened(f" {self._pair.measures[1].label}", len(columns)), palette.faint)]
        for row in range(1, self._y.cells + 1):
            label = self._shown(1, heights[row]) if row in heights else ""
            cells = (marks.get((column, row), Segment(" ", palette.faint)) for column in columns)
            lines.append(
                [Segment(right(label, self._margin) + " |", palette.faint), *Segment.simplify(cells)]
            )
        return [*lines, *self._bottom(selected, palette)]

    def _bottom(self, selected: Point, palette: Palette) -> list[Line]:
        """The selected value is written first, and the others where there is room."""
        width, name = self._margin + 3 + self._x.cells, f" {self._pair.first.label}"
        ruler, numbers = list(" " * (self._margin + 1) + "+" + "-" * (self._x.cells + 1)), " " * width
        for value in selected[0], self._x.least, self._x.most, *(point[0] for point in self._front):
            text, column = self._shown(0, value), self.place((value, 0))[0]
            start = min(column - len(text) // 2, width - len(text))
            if (
                self._x.least <= value <= self._x.most
                and not numbers[max(0, start - 1) : start + len(text) + 1].strip()
            ):
                numbers, ruler[column] = numbers[:start] + text + numbers[start + len(text) :], "+"
        named = "".join(ruler)
        if len(name) + _SPARE_LABEL < self._x.cells:
            named = f"{named[: -len(name) - 3]}{name} {named[-2:]}"
        return [line(named, palette.faint), line(numbers, PLAIN)]
