"""Which part of a campaign is in view: all of it where its bars can be read, else a window on it."""

from functools import lru_cache

import numpy as np
from rich.cells import cell_len

from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.chart.axis import Window
from zwtui.render.words.bottleneck import bottleneck_of
from zwtui.render.words.labels import SHORT, labels_of

FEW_BATCHES = 8
_LEAST_BAR = 6
_BATCHES_MEASURED = 40
_SHARE_LABELLED, _SHARE_SHORTENED = 0.75, 0.4
_LEAST_TICKS_IN_VIEW = 4
_LEAST_BARS_IN_VIEW = 4
_ROOM_FOR_WHOLE_NAMES, _LONGEST_WHOLE_NAME = 130, 24
_SHARE_BEHIND = 0.15
"""After a jump, the share of the window that lies behind the cursor."""


def whole_span(schedule: Schedule) -> int:
    return schedule.makespan or schedule.recipe.scale


@lru_cache(maxsize=8)
def readable_span(schedule: Schedule, room: int) -> float:
    """The most time that so many cells can show with most bars labelled."""
    recipe, whole = schedule.recipe, whole_span(schedule)
    labels = labels_of(recipe.names)
    rows = list(recipe.row_sequence[:: 1 + recipe.batch_count // _BATCHES_MEASURED])
    times = recipe.steps[rows, 1::2]
    longest = times.max(axis=1)

    def is_labelled(row: int, time: int) -> bool:
        width = int(time * room / whole) - 2
        # Only a handful of batches can be told apart by a letter or two.
        is_enough = recipe.batch_count <= FEW_BATCHES or width >= _LEAST_BAR - 2
        return bool(labels.words(row, width) or (is_enough and labels.stub(row, width)))

    if longest @ np.array(list(map(is_labelled, rows, longest))) >= _SHARE_LABELLED * longest.sum():
        return whole
    most = _LONGEST_WHOLE_NAME if room >= _ROOM_FOR_WHOLE_NAMES else SHORT
    needs = np.array([max(_LEAST_BAR, cell_len(labels.within(row, most)) + 2) for row in rows])
    bars = np.maximum(times[:, bottleneck_of(schedule).stage], longest / 2)
    spans = np.sort((bars * room / needs)[bars > 0])
    span, usual_bar = float(spans[int(_SHARE_SHORTENED * len(spans))]), float(np.sort(bars)[len(bars) // 2])
    return min(whole, max(span, _LEAST_BARS_IN_VIEW * usual_bar, _LEAST_TICKS_IN_VIEW))


def windows(schedule: Schedule, room: int, most: int) -> tuple[list[Window], int]:
    """For paper: the first of the campaign's equal parts that can be read, and how many there are."""
    whole = whole_span(schedule)
    count = max(1, round(whole / readable_span(schedule, room) + 0.3))
    return [Window(part * whole / count, whole / count) for part in range(min(count, most))], count


class Viewport:
    """Zoom and pan. Its place is kept in the recipe's unit, as an edit can change the length of a tick."""

    def __init__(self) -> None:
        self._zoom: float | None = None
        """None is the readable scale."""
        self._start = 0.0
        self._whole = self._readable = self._scale = 1.0

    def measure(self, schedule: Schedule, room: int) -> None:
        self._whole, self._readable = whole_span(schedule), readable_span(schedule, room)
        self._scale = schedule.recipe.scale

    @property
    def state(self) -> tuple[float | None, float]:
        return self._zoom, self._start

    @property
    def window(self) -> Window:
        span = self._readable if self._zoom is None else self._whole / self._zoom
        span = min(self._whole, max(span, _LEAST_TICKS_IN_VIEW))
        return Window(max(0, min(self._start * self._scale, self._whole - span)), span)

    @property
    def shows_all(self) -> bool:
        return self.window.span >= self._whole * 0.999

    @property
    def is_crowded(self) -> bool:
        """Whether the whole campaign is too much to read at once."""
        return self._readable < self._whole

    def zoom(self, factor: float, start: float, end: float) -> None:
        """Zooms about a stretch of time. A factor of 0 switches between all of it and what can be read."""
        self._zoom = (
            None if not factor and self.shows_all else max(1, factor * self._whole / self.window.span)
        )
        span = self.window.span
        self._start = (min((start + end) / 2, start + 0.45 * span) - span / 2) / self._scale

    def pan(self, windows: float) -> None:
        self._start = (self.window.start + windows * self.window.span) / self._scale

    def follow(self, start: float, end: float) -> None:
        """Brings a stretch of time into view. It jumps, as small steps would each repaint the whole chart."""
        window = self.window
        lead = min(_SHARE_BEHIND * window.span, max(0, window.span - (end - start)) / 2)
        if start < window.start:
            self._start = min(start, end + lead - window.span) / self._scale
        elif end > window.end:
            self.place(start - lead)

    def place(self, start: float) -> None:
        self._start = start / self._scale

    def hint(self, has_keys: bool = True) -> str:
        if self.shows_all and not self.is_crowded:
            return ""
        fit = "0 zooms in to read" if self.shows_all else "0 fits all"
        if not has_keys:
            return f"G, then {fit}"
        if self.shows_all:
            return fit
        keys = f"[ ] pan, {fit}"
        return keys if self._zoom is None else f"zoom x{self._whole / self.window.span:.0f}, {keys}"
