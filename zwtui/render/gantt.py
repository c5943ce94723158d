"""The Gantt chart, in plain ASCII and to scale."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from zwtui.engine.recipe import Ints
from zwtui.engine.schedule import Schedule
from zwtui.render import timeline
from zwtui.render.labels import labels_of
from zwtui.render.page import Line, flowed, left, line, shortened
from zwtui.render.palette import BOLD, CURSOR, PLAIN, TERMINAL, Palette
from zwtui.render.timeline import Block, Window
from zwtui.render.times import show, show_time

if TYPE_CHECKING:
    from rich.console import Console, ConsoleOptions

_FILL = {"processing": "=", "transfer": ">", "changeover": "~", "idle": "."}
_SLIVER = {"processing": "|", "changeover": "~", "idle": ":"}
_USE_WIDTH = 5
_Cell = tuple[str, Style]


class Cursor(NamedTuple):
    batch: int
    stage: int


class Chart:
    """A schedule laid out for one width; `stages` are those in view.

    Every block gets a cell where the scale allows that. Failing it, a block too short for a cell is marked
    on its neighbour. Where there are too many batches to draw, each cell shows how idle its time is.
    """

    def __init__(
        self,
        schedule: Schedule,
        width: int,
        palette: Palette = TERMINAL,
        window: Window | None = None,
        stages: range | None = None,
        cursor: Cursor | None = None,
    ) -> None:
        self._schedule, self._recipe, self._palette, self._cursor = schedule, schedule.recipe, palette, cursor
        self._labels = labels_of(self._recipe.names)
        self._abbreviated: dict[int, str] = {}
        self._has_slivers = False
        self.margin = min(max(map(cell_len, self._recipe.stages)), max(6, width // 8)) + 2
        self._width = max(8, width - self.margin - _USE_WIDTH)
        self.window = window or Window(0, schedule.makespan or self._recipe.scale)
        self._step = timeline.tick_step(self._recipe, self.window, self._width)
        spacing = float(self._step) * self._recipe.scale * self._width / self.window.span
        if not self.window.start and int(spacing) > 0.93 * spacing:
            # A little unused width buys evenly spaced ticks.
            self.window = Window(0, self.window.span * spacing / int(spacing))
        self.stages = stages or range(len(self._recipe.stages))
        self._blocks: dict[int, list[Block]] = {}
        self._columns: dict[int, int] = {}
        self._lay_out()

    def _column(self, moment: float) -> int:
        return min(
            self._width, max(0, int((moment - self.window.start) * self._width / self.window.span + 0.5))
        )

    def moment_at(self, x: int) -> float:
        return self.window.start + (x - self.margin + 0.5) * self.window.span / self._width

    def _lay_out(self) -> None:
        batches = max(len(timeline.batches_in(self._schedule, stage, self.window)) for stage in self.stages)
        if batches * 2 > self._width:
            return
        rows = {stage: list(timeline.blocks(self._schedule, stage, self.window)) for stage in self.stages}
        ideal = {
            moment: self._column(moment) for row in rows.values() for block in row for moment in block[1:3]
        }
        roomy = timeline.roomy_columns(list(rows.values()), ideal, self._width)
        if roomy is not None or batches * 3 <= self._width:
            self._blocks, self._columns = rows, roomy or ideal

    def stage_lines(self, stage: int, thickness: int = 1) -> list[Line]:
        is_current = self._cursor is not None and self._cursor.stage == stage
        name = left(self._recipe.stages[stage], self.margin - 2) + " "
        use = f"{self._schedule.use_percent(stage)}%".rjust(_USE_WIDTH)
        labelled = self._drawn(stage, True) if self._blocks else self._shaded(stage)
        blank = self._drawn(stage, False) if self._blocks and thickness > 1 else labelled
        lines = [[Segment(" " * self.margin, PLAIN), *_joined(blank)]] * thickness
        lines[(thickness - 1) // 2] = [
            Segment(">" + name, BOLD) if is_current else Segment(" " + name, PLAIN),
            *_joined(labelled),
            Segment(use, self._palette.faint),
        ]
        return lines

    def _drawn(self, stage: int, labelled: bool) -> list[_Cell]:
        cells: list[_Cell] = [(" ", PLAIN)] * self._width
        spare = set(range(self._width))
        slivers = []
        for block in self._blocks[stage]:
            start, end = self._columns[block.start], self._columns[block.end]
            if start == end:
                slivers += [block] if block.kind in _SLIVER else []
                continue
            text, style = self._text(block, stage, end - start, labelled), self._style(block, stage)
            if block.kind != "processing" and text[0].isdigit() and cells[start - 1][0].isalnum():
                text = _FILL[block.kind] * len(text)  # the length would read as part of the label before it
            cells[start:end] = [(character, style) for character in text]
            spare -= {start + x for x, character in enumerate(text) if character.isalnum() or len(text) == 1}
        for block in slivers:
            edge = self._columns[block.start]
            near = [x for x in (edge, edge - 1, edge + 1, edge - 2) if 0 <= x < self._width]
            # Never over a label or a length, which would then read as another.
            x = next(
                (x for x in sorted(near, key=lambda x: x not in spare) if not _is_in_word(cells, x)), None
            )
            if x is None:
                continue
            cells[x] = (_SLIVER[block.kind] if x in spare else "*", self._style(block, stage))
            spare.discard(x)
            self._has_slivers = True
        return cells

    def _style(self, block: Block, stage: int) -> Style:
        if block.kind == "idle":
            return self._palette.idle
        if block.kind == "changeover":
            return self._palette.changeover
        row = self._schedule.order[block.batch]
        if block.kind == "transfer":
            return self._palette.name(row)
        return self._palette.bar(row) + (CURSOR if self._cursor == (block.batch, stage) else None)

    def _text(self, block: Block, stage: int, width: int, labelled: bool) -> str:
        fill = _FILL[block.kind]
        if block.kind != "processing":
            length = show(self._recipe, block.end - block.start)
            # A length with decimals needs air, or its point would be lost among the dots.
            length = f" {length} " if "." in length and fill == "." else length
            fits = labelled and block.kind != "transfer" and len(length) < width
            return _centred(length if fits else "", width, fill)
        row = self._schedule.order[block.batch]
        is_current = self._cursor == (block.batch, stage)
        opening, closing = "{}" if is_current else "[]"
        name, labels = self._recipe.names[row], self._labels
        label = labels.words(row, width - 2) or labels.stub(row, width - 2) or labels.words(row, width)
        label = label if label.isascii() else ""
        if label and label != name:
            self._abbreviated[row] = label
        if len(label) + 2 > width:
            bare = (label if labelled else fill * len(label)) or "|"
            return (bare + closing)[:width]
        opening = opening if block.start >= self.window.start else fill
        closing = closing if block.end <= self.window.end + 1e-6 else fill
        return opening + _centred(label if labelled else "", width - 2, fill) + closing

    def _shaded(self, stage: int) -> list[_Cell]:
        schedule, palette = self._schedule, self._palette
        edges = np.linspace(self.window.start, self.window.end, self._width + 1)
        enter, leave = schedule.enter[:, stage], schedule.leave[:, stage]
        clean = leave[:-1] + schedule.changeover[:, stage]
        idle, cleaning = _time_in_cells(edges, clean, enter[1:]), _time_in_cells(edges, leave[:-1], clean)
        in_use = _time_in_cells(edges, enter[:1], leave[-1:])
        rows = np.array(schedule.order)[np.maximum(np.searchsorted(enter, edges, "right") - 1, 0)]
        is_crowded = len(timeline.batches_in(schedule, stage, self.window)) > self._width
        cells: list[_Cell] = []
        for x in range(self._width):
            bar = palette.many if is_crowded and rows[x] != rows[x + 1] else palette.bar(int(rows[x + 1]))
            if in_use[x] < 1e-6:
                cells.append((" ", PLAIN))
            elif idle[x] >= in_use[x] / 2:
                cells.append((".", palette.idle))
            elif cleaning[x] > idle[x] + 1e-6:
                cells.append(("~", palette.changeover))
            else:
                cells.append(("#" if idle[x] < 1e-6 else "=" if idle[x] < in_use[x] / 4 else ":", bar))
        if self._cursor is not None and self._cursor.stage == stage:
            for x in self._cursor_columns():
                cells[x] = ("@", CURSOR)
        return cells

    def _cursor_columns(self) -> range:
        assert self._cursor is not None
        start, end = (int(times[self._cursor]) for times in (self._schedule.start, self._schedule.end))
        if end < self.window.start or start > self.window.end:
            return range(0)
        first, last = (self._columns.get(moment, self._column(moment)) for moment in (start, end))
        first = min(first, self._width - 1)
        return range(first, max(last, first + 1))

    def axis(self) -> list[Line]:
        room = self._width + _USE_WIDTH
        ruler: list[_Cell] = [("-", self._palette.faint)] * self._width + [(" ", self._palette.faint)]
        numbers = ""
        for time in timeline.tick_times(self._recipe, self.window, self._step):
            x, text = self._column(float(time) * self._recipe.scale), show_time(self._recipe, time)
            ruler[x] = ("+", self._palette.faint)
            if x + len(text) <= room:
                numbers = numbers.ljust(x) + text
        for x in self._cursor_columns() if self._cursor is not None else ():
            ruler[x] = ("^", self._palette.accent)
        unit = (
            left(" " + self._recipe.unit, self.margin)
            if cell_len(self._recipe.unit) < self.margin - 1
            else ""
        )
        return [
            [Segment(" " * self.margin, PLAIN), *_joined(ruler)],
            line((unit or " " * self.margin) + numbers, self._palette.faint),
        ]

    def legend(self) -> list[Line]:
        """A key to what the lines drawn so far have used, beyond bars and idle blocks."""
        palette = self._palette

        def item(sample: str, style: Style, meaning: str) -> Line:
            return [Segment(sample, style), Segment(" " + meaning, palette.faint)]

        items = []
        if not self._blocks:
            shades = [("#", "no idle"), ("=", "under 25%"), (":", "under 50%")]
            items += [item(mark, palette.many, meaning) for mark, meaning in shades]
            items.append(item(".", palette.idle, "mostly idle"))
        elif self._recipe.has_transfer or self._recipe.has_changeover:
            items += [item("[=]", palette.many, "processing"), item("...", palette.idle, "idle")]
            items += [item(">>", PLAIN, "transfer")] * self._recipe.has_transfer
        items += [item("~~", palette.changeover, "changeover")] * self._recipe.has_changeover
        if self._has_slivers:
            items += [
                item("|", palette.many, "short bar"),
                item(":", palette.idle, "short idle"),
                item("*", PLAIN, "several"),
            ]
        for row in dict.fromkeys(self._schedule.order):
            if row in self._abbreviated:
                items.append(
                    item(self._abbreviated[row], palette.bar(row), shortened(self._recipe.names[row], 30))
                )
        return items


def _is_in_word(cells: list[_Cell], x: int) -> bool:
    is_decimal_point = 0 < x < len(cells) - 1 and cells[x - 1][0].isdigit() and cells[x + 1][0].isdigit()
    return cells[x][0].isalnum() or is_decimal_point


def _centred(text: str, width: int, fill: str) -> str:
    return (fill * ((width - len(text)) // 2) + text).ljust(width, fill)


def _joined(cells: list[_Cell]) -> Line:
    return [
        Segment("".join(text for text, _ in run), style)
        for style, run in groupby(cells, lambda cell: cell[1])
    ]


def _time_in_cells(edges: NDArray[np.float64], starts: Ints, ends: Ints) -> NDArray[np.float64]:
    """How much of each cell the spans cover."""
    if not len(starts):
        return np.zeros(len(edges) - 1)
    covered = np.cumsum(ends - starts)
    moments = np.column_stack([starts, ends]).ravel()
    cells: NDArray[np.float64] = np.diff(
        np.interp(edges, moments, np.column_stack([covered - (ends - starts), covered]).ravel())
    )
    return cells


@dataclass(frozen=True)
class Gantt:
    """The whole chart with its axis and legend; a Rich renderable that takes the width it is given."""

    schedule: Schedule
    palette: Palette = TERMINAL

    def lines(self, width: int) -> list[Line]:
        chart = Chart(self.schedule, width, self.palette)
        rows = [row for stage in chart.stages for row in chart.stage_lines(stage)]
        return [*rows, *chart.axis(), *([Segment(" "), *row] for row in flowed(chart.legend(), width - 1))]

    def __rich_console__(self, console: "Console", options: "ConsoleOptions") -> Iterator[Segment]:
        for segments in self.lines(options.max_width):
            yield from segments
            yield Segment.line()
