"""The least that any sequence which begins with the placed batches can have of a measure.

Placing is not monotone, so these rest only on what holds of every schedule: placed batches stay, later ones
start no earlier than the last did, and a unit does one thing at a time, in its gaps, while it can work.
"""

from dataclasses import dataclass
from typing import NamedTuple

from zwtui.engine.ranking.placed.scoring import (
    CHANGEOVER,
    FLOWTIME,
    LATE,
    MAKESPAN,
    SWITCHES,
    TARDINESS,
    Demand,
    Scorecard,
    tallied,
)
from zwtui.engine.schedule.placing.bookings import first_gap
from zwtui.engine.schedule.placing.open_time import after_open_time, open_time, opening_at
from zwtui.engine.schedule.placing.records import ALWAYS, NEVER, NONE, RUN, PlantState


@dataclass(slots=True)
class Load:
    """The least that a batch asks of a stage. All are 0 if it skips the stage."""

    head: int = 0
    """From its start until it enters."""
    work: int = 0
    """Its time in the unit while the unit can work."""
    tail: int = 0
    """From the end of that work until it is finished."""
    rest: int = 0
    """From when it enters until it is finished."""
    cleaning: int = 0
    """Before it, after a batch of another row."""


@dataclass(slots=True)
class BoundSettings:
    busiest: int
    """The stage that bounds the sums over batches."""
    least_changeover: int
    refinements: int


class BoundTables(NamedTuple):
    loads: list[Load]
    """By product, then stage."""
    by_due: list[int]
    by_work: list[int]
    """The products that visit the busiest stage, in these two orders."""
    settings: list[BoundSettings]


def lower_bound(plant: PlantState, card: Scorecard, tables: BoundTables, kind: int) -> int:
    """Of a measure. The placed batches' own part is final, and the others can only add to it."""
    so_far = tallied(card.tallies[plant.used[0].batches], kind)
    if kind == MAKESPAN:
        return max(so_far, _last_finish(plant, card, tables))
    if kind in (FLOWTIME, TARDINESS, LATE):
        return so_far + _sum_over_batches(plant, card, tables, kind)
    if kind == SWITCHES:
        return so_far + _switches(plant, card)
    return tables.settings[0].least_changeover if kind == CHANGEOVER else so_far


def _earliest_start(plant: PlantState, row: int) -> int:
    """A batch starts when it is ready, after the last start, and while its first stage is open."""
    placed, route = plant.used[0].batches, plant.routes[row]
    moment = max(route.ready, plant.batches[placed - 1].floor if placed else 0)
    calendar = plant.stages[plant.visits[route.first_visit].stage].calendar
    return max(moment, opening_at(plant, calendar, moment)[0])


def _finish_alone(plant: PlantState, tables: BoundTables, row: int) -> int:
    """No batch is faster than with its fastest units and no wait."""
    load = tables.loads[row * len(plant.stages) + plant.visits[plant.routes[row].first_visit].stage]
    return _earliest_start(plant, row) + load.rest


def _work_done(plant: PlantState, stage: int, since: int, moment: int, work: int, refinements: int) -> int:
    """A time, from `moment` on, before which the stage cannot have done so much more work after `since`.

    What does not fit in the gaps before a time needs at least its share on each unit after that time. So
    each refinement is still a bound.
    """
    record = plant.stages[stage]
    for _ in range(refinements):
        short = work
        for unit in range(record.first_unit, record.first_unit + record.units):
            calendar, index = plant.holders[unit].work_calendar, first_gap(plant, unit, since)
            while index != NONE and plant.bookings[index].leave < moment:
                gap = plant.bookings[index]
                short -= open_time(plant, calendar, min(gap.until, moment))
                short += open_time(plant, calendar, max(gap.leave, since))
                index = gap.later
        if short <= 0:
            break
        share = (short + record.units - 1) // record.units
        moment = after_open_time(plant, ALWAYS if record.closing == RUN else record.calendar, moment, share)
    return moment


def _stage_load(plant: PlantState, card: Scorecard, tables: BoundTables, stage: int) -> tuple[int, int, int]:
    """Of the batches that are left: the earliest arrival at the stage, their work, and the shortest tail.

    The work includes a cleaning before each row's first batch, but for as many rows as there are units: on
    each unit one cleaning may be done before the arrival, or not be needed. A row that is placed already may
    follow itself.
    """
    since, work, tail, longest_cleaning = NEVER, 0, NEVER, 0
    for row in range(len(card.demands)):
        load, demand = tables.loads[row * len(plant.stages) + stage], card.demands[row]
        if demand.left and load.work:
            since, tail = min(since, _earliest_start(plant, row) + load.head), min(tail, load.tail)
            work += demand.left * load.work
            if demand.left == demand.batches:
                work += load.cleaning
                longest_cleaning = max(longest_cleaning, load.cleaning)
    return since, work - plant.stages[stage].units * longest_cleaning, tail


def _last_finish(plant: PlantState, card: Scorecard, tables: BoundTables) -> int:
    """Each batch must get through, and the last to leave each stage must still get to the end."""
    finish = 0
    for row in range(len(card.demands)):
        if card.demands[row].left:
            finish = max(finish, _finish_alone(plant, tables, row))
    for stage in range(len(plant.stages)):
        since, work, tail = _stage_load(plant, card, tables, stage)
        if since != NEVER:
            moment = max(since, finish - tail)
            moment = _work_done(plant, stage, since, moment, work, tables.settings[0].refinements)
            finish = max(finish, moment + tail)
    return finish


def _cost(kind: int, demand: Demand, weight: int, finish: int) -> int:
    if kind == FLOWTIME:
        return finish - demand.ready
    overdue = max(0, finish - demand.due)
    return weight * overdue if kind == TARDINESS else min(1, overdue)


def _sum_over_batches(plant: PlantState, card: Scorecard, tables: BoundTables, kind: int) -> int:
    """Each batch as if it were alone; or, for those that visit the busiest stage, as they queue there."""
    stage = tables.settings[0].busiest
    visitors, others, least_weight = 0, 0, NEVER
    for row in range(len(card.demands)):
        demand = card.demands[row]
        if demand.left:
            alone = demand.left * _cost(kind, demand, demand.weight, _finish_alone(plant, tables, row))
            if tables.loads[row * len(plant.stages) + stage].work:
                visitors, least_weight = visitors + alone, min(least_weight, demand.weight)
            else:
                others += alone
    return others + max(visitors, _queued(plant, card, tables, kind, least_weight))


def _queued(plant: PlantState, card: Scorecard, tables: BoundTables, kind: int, weight: int) -> int:
    """The j-th batch to finish cannot do so before the stage has done the j smallest pieces of work.

    Matching those times to the due dates in order gives the least tardiness at one weight. It gives the
    fewest late batches if a batch that is late anyway gives up its turn.
    """
    settings = tables.settings[0]
    since, _, tail = _stage_load(plant, card, tables, settings.busiest)
    total, work, moment = 0, 0, since
    smallest, unused, is_taken = -1, 0, True
    for index in range(len(tables.by_due)):
        demand = card.demands[tables.by_due[index]]
        for _ in range(demand.left):
            if is_taken:
                while not unused:
                    smallest += 1
                    unused = card.demands[tables.by_work[smallest]].left
                unused -= 1
                work += tables.loads[tables.by_work[smallest] * len(plant.stages) + settings.busiest].work
                moment = _work_done(plant, settings.busiest, since, moment, work, settings.refinements)
            cost = _cost(kind, demand, weight, moment + tail)
            total += cost
            is_taken = kind != LATE or cost == 0
    return total


def _switches(plant: PlantState, card: Scorecard) -> int:
    """Each product that is left needs a switch to it, but the one that is running or comes first."""
    placed = plant.used[0].batches
    running = card.demands[plant.batches[placed - 1].row].product if placed else NONE
    count = 0
    for first in range(len(card.demands)):
        if card.demands[first].product == first and first != running:
            row = first
            while row != NONE and not card.demands[row].left:
                row = card.demands[row].next_order
            count += 0 if row == NONE else 1
    return count if placed else count - 1
