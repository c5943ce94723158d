"""Lanes as characters, to scale.

Every block gets a cell where the scale allows that. Failing it, a block too short for a cell is marked on its
neighbour. Where there are too many batches to draw, each cell shows how busy its time is.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len
from rich.style import Style

from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.chart.cells import Cells
from zwtui.render.chart.folds import TimeScale
from zwtui.render.chart.lanes import (
    KINDS,
    Block,
    Lane,
    SpanKind,
    Track,
    is_late,
    is_mostly_idle,
    is_started,
    track,
)
from zwtui.render.chart.legend import Legend
from zwtui.render.palette import CURSOR, PLAIN, Palette
from zwtui.render.words.rows import row_labels
from zwtui.render.words.times import show

_GAPS = {"waiting": "w", "tank": "w", "changeover": "~", "down": "x", "paused": "_"}
_FILL = _GAPS | {"transfer": ">", "idle": ".", "closed": "/"}
_SLIVER = _GAPS | {"processing": "|", "idle": ":"}
_SHAPES = {
    "planned": ("[=]", "┌─┐", "│ │", "└─┘"),
    "started": ("(-)", "╭╌╮", "╎ ╎", "╰╌╯"),
    "cursor": ("{=}", "╔═╗", "║ ║", "╚═╝"),
}
"""A bar of one row, then the top, side and bottom of a taller one."""
_MOST_CELLS_SHIFTED = 2


class ChartCursor(NamedTuple):
    batch: int
    stage: int


class Bars:
    """`moved` batches are starred. All that gets drawn is noted in the legend."""

    def __init__(
        self,
        schedule: Schedule,
        lanes: Iterable[Lane],
        scale: TimeScale,
        palette: Palette,
        legend: Legend,
        cursor: ChartCursor | None = None,
        moved: Collection[int] = (),
    ) -> None:
        window, room = scale.window, scale.room
        self._schedule, self._scale, self._window, self._room = schedule, scale, window, room
        self._palette, self._legend, self._cursor, self._moved = palette, legend, cursor, moved
        self._labels = row_labels(schedule.recipe)
        self._is_mostly_idle = is_mostly_idle(schedule.recipe)
        self._tracks = {lane: track(schedule, lane).within(window) for lane in lanes}
        self._blocks: dict[Lane, list[Block]] = {}
        self._columns: dict[float, int] = {}
        work = KINDS.index("processing")
        batches = max(int((each.kinds == work).sum()) for each in self._tracks.values())
        if batches * 2 <= room:
            blocks = {lane: each.blocks() for lane, each in self._tracks.items()}
            every = [block for row in blocks.values() for block in row]
            ideal: dict[float, int] = {
                moment: self._scale.column(moment)
                for moment in {end for block in every for end in block[1:3]}
            }
            roomy = _roomy_columns(every, ideal, room)
            if roomy is not None or batches * 3 <= room:
                self._blocks, self._columns = blocks, roomy or ideal

    def drawn_at(self, moment: float) -> int:
        """The column of a moment, after any shift that gave a short block its cell."""
        return self._columns.get(moment, self._scale.column(moment))

    @cached_property
    def fold_columns(self) -> list[int]:
        return [
            x for start, end in self._scale.folds for x in range(self.drawn_at(start), self.drawn_at(end))
        ]

    def cursor_columns(self) -> range:
        if self._cursor is None:
            return range(0)
        start, end = int(self._schedule.start[self._cursor]), int(self._schedule.end[self._cursor])
        if end < self._window.start or start > self._window.end:
            return range(0)
        first = min(self.drawn_at(start), self._room - 1)
        return range(first, max(self.drawn_at(end), first + 1))

    def rows(self, lane: Lane, thickness: int, has_cursor: bool) -> list[Cells]:
        rows = [Cells(self._room) for _ in range(thickness)]
        if not self._blocks:
            for x, (mark, style) in enumerate(self._shades(self._tracks[lane])):
                is_current = has_cursor and x in self.cursor_columns()
                for row in rows:
                    row.fill(x, *(("@", CURSOR) if is_current else (mark, style)))
            return rows
        for row in rows:
            for x in self.fold_columns:
                row.fill(x, _FILL["closed"], self._palette.closed)
        slivers, spare = [], set(range(self._room))
        for block in self._blocks[lane]:
            x, width = self._columns[block.start], self._columns[block.end] - self._columns[block.start]
            if width == 1:
                spare.discard(x)
            if not width:
                if block.kind in _SLIVER:
                    slivers.append(block)
            elif block.kind == "processing":
                self._draw_bar(rows, block, x, width, lane.stage)
            else:
                self._draw_gap(rows, block, x, width)
        for block in slivers:
            self._draw_sliver(rows, block, spare, self._cursor == (block.batch, lane.stage))
        return rows

    def _style(self, kind: SpanKind, batch: int) -> Style:
        palette, row = self._palette, self._schedule.sequence[batch]
        if kind == "idle":
            return palette.quiet_idle if self._is_mostly_idle else palette.idle
        if kind == "changeover":
            return palette.changeover
        if kind in ("closed", "down"):
            return palette.closed if kind == "closed" else palette.bad
        if is_started(self._schedule, batch):
            return palette.past + palette.name(row)
        if kind == "processing":
            return palette.bar(row)
        return palette.name(row) if kind == "transfer" else palette.wait(row)

    def _label(self, block: Block, width: int, height: int) -> tuple[str, ...]:
        """Whole words, or else the batch's number, or nothing."""
        labels, row = self._labels, self._schedule.sequence[block.batch]
        # Equal bars get equal labels, though rounding may differ by a cell.
        usual = min(width, int(self._scale.cells(block.end - block.start)))
        if label := labels.on_bar(row, (usual if labels.product(row, usual - 2) else width) - 2, height):
            return label
        if height == 1 and cell_len(labels.full[row]) <= width - is_late(self._schedule, block.batch):
            return (labels.full[row],)
        if len(number := labels.batch_number(block.batch)) > width - 2:
            return ()
        self._legend.note_number(block.batch, row)
        return (number,)

    def _draw_bar(self, rows: list[Cells], block: Block, x: int, width: int, stage: int) -> None:
        schedule, row, at = self._schedule, self._schedule.sequence[block.batch], (block.batch, stage)
        is_current, has_started = self._cursor == at, is_started(schedule, block.batch)
        style = self._style("processing", block.batch) + (CURSOR if is_current else None)
        late, moved = is_late(schedule, block.batch), block.batch in self._moved
        self._legend.note("started" if has_started else "processing")
        if moved:
            self._legend.note("moved")
        flat, top, side, bottom = _SHAPES["cursor" if is_current else "started" if has_started else "planned"]
        shapes = [flat] if len(rows) == 1 else [top, *[side] * (len(rows) - 2), bottom]
        # A bar stays open where the window or a pause cuts it.
        opens = self._window.start <= block.start == schedule.start[at]
        closes = self._window.end + 1e-6 >= block.end == schedule.end[at]
        for cells, shape in zip(rows, shapes, strict=True):
            opening, fill, closing = tuple(shape)
            bar = (opening if opens else fill) + fill * (width - 2) + (closing if closes else fill)
            cells.fill(x, bar if width > 1 else "│" if len(rows) > 1 else "|", style)
        label = self._label(block, width, len(rows))
        for cells, text in zip(rows[(len(rows) - len(label)) // 2 :], label, strict=False):
            cells.write(x + (width - cell_len(text)) // 2, text)
        if moved and rows[0].is_free(x, 1):
            rows[0].write(x, "*", self._palette.wait(row))
        if late:
            self._legend.note("late")
            for cells in rows:
                cells.write(x + width - 1, "!", self._palette.late)

    def _draw_gap(self, rows: list[Cells], block: Block, x: int, width: int) -> None:
        style, fill = self._style(block.kind, block.batch), _FILL[block.kind]
        middle, text = rows[(len(rows) - 1) // 2], show(self._schedule.recipe, block.end - block.start)
        if block.kind == "tank":
            name = "".join(self._labels.on_bar(self._schedule.sequence[block.batch], width - 4))
            crowd = f" {block.crowd} batches " if width > 13 else str(block.crowd)
            text, style = (name and f" {name} ", style) if block.crowd == 1 else (crowd, self._palette.many)
        elif block.kind in ("closed", "down", "paused"):
            text = f" {block.kind} " if len(block.kind) + 6 <= width else ""
        elif block.kind == "idle" and ("." in text or self._is_mostly_idle):
            # A length with decimals needs air, or its point would be lost among the dots.
            text = f" {text} " if not self._is_mostly_idle or len(text) + 6 <= width else ""
        elif block.kind != "idle" and len(text) + 2 > width:
            text = ""
        self._legend.note(block.kind)
        for row in rows:
            row.fill(x, (fill if row is middle or block.kind in ("closed", "down") else " ") * width, style)
        place = x + (width - cell_len(text)) // 2
        # Right after a label, a length would read as part of it.
        if block.kind != "transfer" and 0 < cell_len(text) < width and place - 1 not in middle.written:
            middle.write(place, text)

    def _draw_sliver(self, rows: list[Cells], block: Block, spare: set[int], is_current: bool) -> None:
        edge = self._columns[block.start]
        near = (x for x in (edge, edge - 1, edge + 1, edge - 2) if all(row.is_free(x, 1) for row in rows))
        near = (x for x in near if x not in self.fold_columns)
        if (x := min(near, key=lambda x: x not in spare, default=None)) is None:
            return
        mark, style = _SLIVER[block.kind] if x in spare else "+", self._style(block.kind, block.batch)
        if block.kind == "processing" and is_late(self._schedule, block.batch):
            mark, style = "!", self._palette.late
        self._legend.note(
            {"+": "several", "|": "short bar", ":": "short idle", "!": "late"}.get(mark, block.kind)
        )
        spare.discard(x)
        for row in rows:
            row.fill(x, mark, style + (CURSOR if is_current and block.kind == "processing" else None))

    def _shades(self, blocks: Track) -> list[tuple[str, Style]]:
        if not len(blocks.starts):
            return []
        edges = self._scale.moments(range(self._room + 1))
        times = {kind: _time_in_cells(edges, blocks, blocks.kinds == code) for code, kind in enumerate(KINDS)}
        works, waits = times["processing"] + times["transfer"], times["waiting"] + times["tank"]
        middles = np.searchsorted(blocks.starts, (edges[1:] + edges[:-1]) / 2, "right") - 1
        batches = blocks.batches[np.maximum(middles, 0)].tolist()
        shades = []
        stops: tuple[SpanKind, ...] = ("closed", "down", "paused")
        for x, batch in enumerate(batches):
            work, wait, clean, idle = works[x], waits[x], times["changeover"][x], times["idle"][x]
            stop = max(stops, key=lambda kind: times[kind][x])
            if times[stop][x] > work + wait + clean + idle + 1e-6:
                self._legend.note(stop)
                shades.append((_FILL[stop], self._style(stop, batch)))
                continue
            if (total := work + wait + clean + idle) < 1e-6:
                shades.append((" ", PLAIN))
                continue
            style = self._style("processing", batch)
            if idle > total / 2:
                mark, meaning = (":", "mostly idle") if work > 1e-6 else (".", "idle")
                style = self._palette.quiet_idle
            elif max(wait, clean) > work:
                kind: SpanKind = "waiting" if wait > clean else "changeover"
                mark, meaning, style = _FILL[kind], kind, self._style(kind, batch)
            elif is_late(self._schedule, batch):
                mark, meaning, style = "!", "late", self._palette.late
            else:
                mark, meaning = ("#", "no idle") if idle < 1e-6 else ("=", "mostly busy")
            self._legend.note(meaning)
            shades.append((mark, style))
        return shades


def _time_in_cells(
    edges: NDArray[np.float64], blocks: Track, chosen: NDArray[np.bool_]
) -> NDArray[np.float64]:
    """How much of each cell the chosen blocks cover."""
    lengths = (blocks.ends - blocks.starts) * chosen
    covered = np.cumsum(lengths)
    moments = np.column_stack([blocks.starts, blocks.ends]).ravel()
    cells: NDArray[np.float64] = np.diff(
        np.interp(edges, moments, np.column_stack([covered - lengths, covered]).ravel())
    )
    return cells


def _roomy_columns(blocks: list[Block], ideal: dict[float, int], width: int) -> dict[float, int] | None:
    """Columns for the blocks' ends that give every block a cell, or None if that would bend the scale.

    One map serves all lanes, so a batch's bars still meet end to start.
    """
    starts: dict[float, list[int]] = defaultdict(list)
    ends: dict[float, list[int]] = defaultdict(list)
    for block in blocks:
        starts[block.end].append(block.start)
        ends[block.start].append(block.end)
    moments = sorted(ideal)
    columns: dict[float, int] = {}
    edge = 0
    for moment in moments:
        edge = columns[moment] = max(edge, ideal[moment], *(columns[start] + 1 for start in starts[moment]))
    edge = width
    for moment in reversed(moments):
        edge = columns[moment] = min(edge, columns[moment], *(columns[end] - 1 for end in ends[moment]))
    if edge < 0 or any(abs(columns[moment] - ideal[moment]) > _MOST_CELLS_SHIFTED for moment in moments):
        return None
    return columns
