"""The parts in which the SVG draws a long campaign: working days, or else equal stretches."""

from math import ceil
from typing import NamedTuple

import numpy as np

from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.chart.axis import Window
from zwtui.render.chart.lanes import Due, dues
from zwtui.render.chart.viewport import windows
from zwtui.render.printed.days import WorkingDays

_MOST_PARTS, _MOST_DAYS = 16, 62
_NARROWEST_USUAL_BAR = 8


class Part(NamedTuple):
    """`unseen` is what falls due on its day, but outside the hours that are drawn."""

    heading: str
    window: Window
    unseen: tuple[Due, ...] = ()


def chart_parts(schedule: Schedule, room: float, letter: float) -> list[Part]:
    """None where one chart can show all. `room` and `letter` are the widths of a chart and a character."""
    equal, count = windows(schedule, int(room / letter) + 8, _MOST_PARTS)
    parts = [Part(f"Part {number} of {count:,}", window) for number, window in enumerate(equal, 1)]
    if schedule.recipe.start is not None:
        days = _day_parts(schedule, room)
        # Months of slow batches are better seen whole than by their first days.
        if len(days) <= _MOST_DAYS or count > _MOST_PARTS:
            parts, count = days[:_MOST_DAYS], len(days)
    if len(parts) < count:
        parts[-1] = parts[-1]._replace(heading=f"{parts[-1].heading}; the workbook's Plan has the rest")
    return parts if count > 1 else []


def _day_parts(schedule: Schedule, room: float) -> list[Part]:
    """A part a day; or several, of whole hours, where its bars would be too narrow for their numbers."""
    days, lengths = WorkingDays(schedule), schedule.end - schedule.start
    usual = float(np.median(lengths[lengths > 0])) if lengths.any() else float(days.length)
    hour, parts = float(days.length / 24), []
    for day, window in days.windows().items():
        pieces = ceil(_NARROWEST_USUAL_BAR * window.span / (usual * room))
        span = hour * ceil(round(window.span / hour) / pieces)
        starts = (window.start + piece * span for piece in range(ceil(round(window.span / span, 6))))
        unseen = tuple(
            due
            for due in dues(schedule)
            if days.of(due.moment, True) == day and not window.start <= due.moment <= window.end
        )
        shown = (Window(start, span) for start in starts if -span < start < schedule.makespan)
        parts += [Part(days.title(day), each, () if at else unseen) for at, each in enumerate(shown)]
    return parts
