"""What each unit does when, and where that falls on a time axis."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from math import ceil
from typing import Literal, NamedTuple

import numpy as np

from zwtui.engine.recipe import Recipe
from zwtui.engine.schedule import Schedule
from zwtui.render.times import show_time

Kind = Literal["processing", "transfer", "changeover", "idle"]
_CLOCK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440, 2880)
_MOST_PUSHED = 2


class Block(NamedTuple):
    """A changeover or idle block belongs to the batch that it follows."""

    kind: Kind
    start: int
    end: int
    batch: int


class Window(NamedTuple):
    """The part of the time axis in view, in ticks."""

    start: float
    span: float

    @property
    def end(self) -> float:
        return self.start + self.span


def batches_in(schedule: Schedule, stage: int, window: Window) -> range:
    entries = schedule.enter[:, stage]
    return range(
        max(0, int(np.searchsorted(entries, window.start)) - 1), int(np.searchsorted(entries, window.end))
    )


def blocks(schedule: Schedule, stage: int, window: Window) -> Iterator[Block]:
    """The blocks of a stage that take time and reach into the window, in order."""
    batches = batches_in(schedule, stage, window)
    rows = slice(batches.start, batches.stop)
    marks = [
        times[rows, stage].tolist()
        for times in (schedule.enter, schedule.start, schedule.end, schedule.leave)
    ]
    after = [[*times[rows, stage].tolist(), 0] for times in (schedule.changeover, schedule.slack)]
    for batch, enter, start, end, leave, cleaning, idle in zip(batches, *marks, *after, strict=False):
        clean = leave + cleaning
        for block in (
            Block("transfer", enter, start, batch),
            Block("processing", start, end, batch),
            Block("transfer", end, leave, batch),
            Block("changeover", leave, clean, batch),
            Block("idle", clean, clean + idle, batch),
        ):
            if min(block.end, window.end) > max(block.start, window.start):
                yield block


def _round_steps(recipe: Recipe) -> Iterator[Fraction]:
    if recipe.uses_clock:
        yield from (Fraction(minutes, 60) for minutes in _CLOCK_MINUTES)
    for power in count(2 if recipe.uses_clock else -4):
        yield from (digit * Fraction(10) ** power for digit in (1, 2, 5))


def tick_step(recipe: Recipe, window: Window, room: float) -> Fraction:
    """The finest round step whose labels keep apart on an axis with room for so many characters."""
    end = Fraction(window.end) / recipe.scale

    def fits(step: Fraction) -> bool:
        longest = max(len(show_time(recipe, (end // step - back) * step)) for back in (0, 1))
        spacing = step * recipe.scale * room / window.span
        return step * recipe.scale >= 1 and spacing >= max(7, longest + 3)

    return next(filter(fits, _round_steps(recipe)))


def tick_times(recipe: Recipe, window: Window, step: Fraction) -> list[Fraction]:
    first, last = (Fraction(moment) / recipe.scale / step for moment in (window.start, window.end))
    return [index * step for index in range(ceil(first), int(last + Fraction(1, 10**6)) + 1)]


def roomy_columns(rows: list[list[Block]], ideal: dict[int, int], width: int) -> dict[int, int] | None:
    """Columns for the blocks' ends that give every block a cell, or None if that would bend the scale.

    One map serves all rows, so a batch's bars still meet end to start.
    """
    starts, ends = defaultdict(list), defaultdict(list)
    for row in rows:
        for block in row:
            starts[block.end].append(block.start)
            ends[block.start].append(block.end)
    moments = sorted(ideal)
    columns: dict[int, int] = {}
    edge = 0
    for moment in moments:
        edge = columns[moment] = max(edge, ideal[moment], *(columns[start] + 1 for start in starts[moment]))
    edge = width
    for moment in reversed(moments):
        edge = columns[moment] = min(edge, columns[moment], *(columns[end] - 1 for end in ends[moment]))
    if edge < 0 or any(abs(columns[moment] - ideal[moment]) > _MOST_PUSHED for moment in moments):
        return None
    return columns
