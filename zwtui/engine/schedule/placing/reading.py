"""Reading a placed sequence as tables, and a stage's or a unit's calendar as intervals."""

from itertools import pairwise

import numpy as np

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.schedule.placement import Placement
from zwtui.engine.schedule.placing.bookings import changeover
from zwtui.engine.schedule.placing.calendars import Interval, joined
from zwtui.engine.schedule.placing.layout import PlantLayout
from zwtui.engine.schedule.placing.open_time import after_open_time, open_time, opening_at
from zwtui.engine.schedule.placing.records import NONE, PAUSE, Booking, PlantState


def place_freely(layout: PlantLayout, sequence: BatchSequence) -> Placement:
    plant = layout.placed(sequence)
    shape = len(sequence), len(layout.units)
    on, previous, tank = np.full((3, *shape), NONE)
    cleaning, closed, enter, end, out, leave, paused = np.zeros((7, *shape), np.int64)
    bookings = plant.bookings[len(plant.holders) : plant.used[0].bookings]
    bookings.sort(key=lambda booking: (booking.holder, booking.enter, booking.out))
    for before, booking in pairwise([Booking(), *bookings]):
        stage, at = plant.stages[booking.stage], (booking.batch, booking.stage)
        if booking.holder >= stage.first_tank:
            tank[at] = booking.holder - stage.first_tank
            continue
        on[at] = booking.holder - stage.first_unit
        enter[at], end[at], out[at], leave[at] = booking.enter, booking.end, booking.out, booking.leave
        if stage.closing == PAUSE:
            start = min(booking.enter + int(layout.moves[booking.row, booking.stage]), booking.end)
            paused[at] = booking.end - start - _open_between(plant, stage.calendar, start, booking.end)
        if before.holder == booking.holder:
            room = _open_between(plant, plant.holders[booking.holder].calendar, before.leave, booking.enter)
            previous[at], closed[at] = before.batch, booking.enter - before.leave - room
            # Started batches may have left less room than the recipe asks for.
            cleaning[at] = min(room, changeover(plant, booking.stage, before.row, booking.row))

    start = np.minimum(enter + layout.moves[list(sequence), :-1], end)
    passing = out.max(axis=1)
    for column in reversed(range(shape[1])):
        skips = on[:, column] == NONE
        for table in enter, start, end, out, leave:
            table[skips, column] = passing[skips]
        passing = enter[:, column]
    return Placement(on, previous, cleaning, closed, enter, start, end, out, leave, paused, tank)


def _open_between(plant: PlantState, calendar: int, since: int, until: int) -> int:
    return open_time(plant, calendar, until) - open_time(plant, calendar, since)


def _openings(plant: PlantState, calendar: int, since: int, until: int) -> list[Interval]:
    found = []
    while since < until:
        opens, closes, _ = opening_at(plant, calendar, since)
        if opens < until:
            found.append((max(opens, since), min(closes, until)))
        since = closes
    return found


def closed_times(layout: PlantLayout, stage: int, since: int, until: int) -> list[Interval]:
    openings = _openings(layout.blank, layout.blank.stages[stage].calendar, since, until)
    marks = [since, *(mark for opening in openings for mark in opening), until]
    return joined(zip(marks[::2], marks[1::2], strict=True))


def down_times(layout: PlantLayout, stage: int, unit: int, since: int, until: int) -> list[Interval]:
    stops = layout.downtime.get(layout.first_units[stage] + unit, ())
    return joined((max(start, since), min(end, until)) for start, end in stops)


def available_time(layout: PlantLayout, stage: int, unit: int, since: int, until: int) -> int:
    calendar = layout.blank.holders[layout.first_units[stage] + unit].calendar
    return _open_between(layout.blank, calendar, since, until)


def working_times(layout: PlantLayout, stage: int, unit: int, since: int, amount: int) -> list[Interval]:
    """The intervals in which a unit spends its next so much available time."""
    calendar = layout.blank.holders[layout.first_units[stage] + unit].calendar
    return _openings(layout.blank, calendar, since, after_open_time(layout.blank, calendar, since, amount))
