"""Reading a calendar: between the wall clock and the time that it has been open."""

from zwtui.engine.schedule.placing.records import ALWAYS, NEVER, PlantState


def _look_up(plant: PlantState, calendar: int, moment: int) -> tuple[int, int]:
    """The first opening that closes after the moment, and by how many weeks to shift it."""
    record, openings = plant.calendars[calendar], plant.openings
    weeks = 0
    if moment >= record.repeats_from + record.week:
        weeks = (moment - record.repeats_from) // record.week
        moment -= weeks * record.week
    index = record.recent
    while index > record.first and openings[index - 1].closes > moment:
        index -= 1
    while index < record.last and openings[index].closes <= moment:
        index += 1
    record.recent = index
    return index, weeks


def opening_at(plant: PlantState, calendar: int, moment: int) -> tuple[int, int, int]:
    """The start and end of the first opening that closes after the moment, and the next stop."""
    if calendar == ALWAYS:
        return 0, NEVER, NEVER
    index, weeks = _look_up(plant, calendar, moment)
    opening, shift = plant.openings[index], weeks * plant.calendars[calendar].week
    return opening.opens + shift, opening.closes + shift, opening.next_stop


def open_time(plant: PlantState, calendar: int, moment: int) -> int:
    """From time 0 to the moment."""
    if calendar == ALWAYS:
        return moment
    index, weeks = _look_up(plant, calendar, moment)
    record, opening = plant.calendars[calendar], plant.openings[index]
    within = max(0, moment - weeks * record.week - opening.opens)
    return weeks * record.open_a_week + opening.open_before + within


def _tick_of(plant: PlantState, calendar: int, open_ticks: int) -> int:
    """The start of the open tick that has so many open ticks before it."""
    record, openings = plant.calendars[calendar], plant.openings
    weeks, beyond = 0, open_ticks - openings[record.last].open_before
    if beyond >= 0 and record.repeats_from != NEVER:
        weeks = beyond // record.open_a_week + 1
        open_ticks -= weeks * record.open_a_week
    index = record.recent
    while index > record.first and openings[index].open_before > open_ticks:
        index -= 1
    while index < record.last and openings[index + 1].open_before <= open_ticks:
        index += 1
    return weeks * record.week + openings[index].opens + open_ticks - openings[index].open_before


def after_open_time(plant: PlantState, calendar: int, moment: int, amount: int) -> int:
    """The earliest end of work that begins at the moment and takes so much open time."""
    if calendar == ALWAYS or amount == 0:
        return moment + amount
    return _tick_of(plant, calendar, open_time(plant, calendar, moment) + amount - 1) + 1


def before_open_time(plant: PlantState, calendar: int, moment: int, amount: int) -> int:
    """The latest start of work that takes so much open time and ends by the moment; negative if none."""
    if calendar == ALWAYS or amount == 0:
        return moment - amount
    open_ticks = open_time(plant, calendar, moment) - amount
    return _tick_of(plant, calendar, open_ticks) if open_ticks >= 0 else -1
