"""Planning again: recording the batches that have started, and releasing one."""

from dataclasses import replace
from typing import Any

from zwtui.engine.plant.dates import Moment, time_from
from zwtui.engine.plant.edits import revised
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.tables import Started
from zwtui.engine.schedule.schedule import NONE, Schedule


def started_before(schedule: Schedule, now: Moment) -> tuple[Started, ...]:
    """Those recorded already, and then the schedule's batches that start before `now`."""
    recipe = schedule.recipe
    time, started = time_from(recipe.start, now, recipe.unit), list(recipe.started)
    for batch in range(len(started), len(schedule.sequence)):
        visited = schedule.on[batch] != NONE
        if recipe.time(schedule.enter[batch][visited][0]) >= time:
            break
        on = tuple(None if unit == NONE else unit + 1 for unit in schedule.on[batch].tolist())
        times = (
            tuple(
                unit and _recorded(recipe, ticks)
                for unit, ticks in zip(on, table[batch].tolist(), strict=True)
            )
            for table in (schedule.enter, schedule.end, schedule.out)
        )
        started.append(Started(recipe.names[schedule.sequence[batch]], on, *times))
    return tuple(started)


def _recorded(recipe: Recipe, ticks: int) -> Any:
    """A date where that is exact, so that the batch stays put if the start is changed."""
    time = recipe.time(ticks)
    is_exact = recipe.start is not None and time_from(recipe.start, recipe.moment(ticks), recipe.unit) == time
    return recipe.moment(ticks) if is_exact else time


def at_time(schedule: Schedule, now: Moment) -> Recipe:
    """The recipe as it stands at `now`, if this schedule has been followed. Its sequence becomes the plan."""
    planned = replace(schedule.recipe, plan=schedule.recipe.names_of(schedule.sequence))
    return revised(planned, now=now, started=started_before(schedule, now))


def released(recipe: Recipe, index: int) -> Recipe:
    """The recipe with one started batch to be made again."""
    return revised(recipe, started=(*recipe.started[:index], *recipe.started[index + 1 :]))
