"""Times as the user reads them."""

from datetime import date, datetime
from fractions import Fraction

import numpy as np

from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.times import format_time
from zwtui.engine.schedule.measures import Measure


def show_time(recipe: Recipe, time: Fraction) -> str:
    return format_time(time, recipe.unit, recipe.uses_clock)


def show(recipe: Recipe, ticks: int | np.integer) -> str:
    return show_time(recipe, recipe.time(ticks))


def show_amount(recipe: Recipe, measure: Measure, amount: Fraction) -> str:
    return f"{int(amount):,}" if measure.is_count else show_time(recipe, amount)


def show_value(recipe: Recipe, measure: Measure, value: int) -> str:
    return show_amount(recipe, measure, measure.amount(recipe, value))


def show_change(recipe: Recipe, measure: Measure, change: int) -> str:
    """A difference with its sign, such as `+3`."""
    return ("+" if change > 0 else "") + show_value(recipe, measure, change)


def unit_after(recipe: Recipe, measure: Measure) -> str:
    """` h`, or nothing after a count."""
    return "" if measure.is_count else f" {recipe.unit}"


def show_with_unit(recipe: Recipe, measure: Measure, value: int) -> str:
    return show_value(recipe, measure, value) + unit_after(recipe, measure)


def show_day(moment: date, year: bool = False) -> str:
    """`Mon 4 Jan`, or `4 Jan 27`."""
    return f"{moment.day} {moment:%b %y}" if year else f"{moment:%a} {moment.day} {moment:%b}"


def show_clock(moment: datetime) -> str:
    return f"{moment:%H:%M:%S}" if moment.second else f"{moment:%H:%M}"


def show_moment(recipe: Recipe, ticks: int | np.integer) -> str:
    """`Tue 5 Jan 14:00` where the recipe has a start, else `32 h`."""
    if recipe.start is None:
        return f"{show(recipe, ticks)} {recipe.unit}"
    moment = recipe.moment(ticks)
    return f"{show_day(moment)} {show_clock(moment)}"


def show_span(recipe: Recipe, start: int | np.integer, end: int | np.integer) -> str:
    """`8 to 17 h`, or `Tue 5 Jan 14:00 to 23:00`."""
    if recipe.start is None:
        return f"{show(recipe, start)} to {show_moment(recipe, end)}"
    first, last = recipe.moment(start), recipe.moment(end)
    days = (last.date() - first.date()).days
    day = "" if not days else f"{last:%a} " if days < 7 else f"{show_day(last)} "
    return f"{show_moment(recipe, start)} to {day}{show_clock(last)}"
