"""The measures and the broken rules of a sequence, kept up as its batches are placed and taken back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zwtui.engine.schedule.placing.bookings import changeover, take_back
from zwtui.engine.schedule.placing.open_time import open_time
from zwtui.engine.schedule.placing.records import NONE, PlantState
from zwtui.engine.schedule.placing.routine import place

KIND_NAMES = ("makespan", "idle", "changeover", "switches", "wait", "tardiness", "late", "flowtime")
MAKESPAN, IDLE, CHANGEOVER, SWITCHES, WAIT, TARDINESS, LATE, FLOWTIME = range(len(KIND_NAMES))
MAY_FOLLOW, KEPT_APART = 1, 2


@dataclass(slots=True)
class Demand:
    """A row of the recipe. Orders of one product are chained, and `product` is the first of them."""

    due: int
    ready: int
    weight: int
    product: int
    next_order: int
    batches: int
    left: int
    """Its batches that are not placed."""


@dataclass(slots=True)
class Score:
    """A measure, with its value for the sequence that was last scored."""

    kind: int
    stage: int
    value: int = 0
    ceiling: int = 0
    """The scores in turn must be below their ceilings for a sequence to be worth reporting."""


@dataclass(slots=True)
class Precedence:
    first: int
    then: int


@dataclass(slots=True)
class Tally:
    """The sums over some first batches, which no later batch can change."""

    makespan: int = 0
    switches: int = 0
    wait: int = 0
    tardiness: int = 0
    late: int = 0
    overdue: int = 0
    """How near the late batches are to being on time. It only guides the search."""
    flowtime: int = 0
    breaches: int = 0


@dataclass(slots=True)
class Course:
    """What holds for the whole search, and how far it has come."""

    head: int
    """So many first batches are the same in every sequence."""
    together: int
    keeps_apart: int
    """Whether any pair may not be neighbours on a unit."""
    hopeless: int = 0
    """A batch that is later than this adds no more to `overdue`, so that it can be put off for good."""
    work: int = 0
    """Visits placed so far. Counting, not timing, keeps a search repeatable."""
    finds: int = 0


class Scorecard(NamedTuple):
    pairs: NDArray[np.int8]
    """MAY_FOLLOW and KEPT_APART as bits, by product before and after. The last of each is the outside."""
    demands: list[Demand]
    precedences: list[Precedence]
    scores: list[Score]
    tallies: list[Tally]
    """By the number of batches placed."""
    course: list[Course]
    finds: list[int]
    """Sequences worth reporting, each followed by its scores."""


def breaches_by(plant: PlantState, card: Scorecard, row: int) -> int:
    """How many rules the next batch breaks in the sequence, if it is of this product."""
    position, demands = plant.used[0].batches, card.demands
    last = plant.batches[position - 1].row if position else len(demands)
    count = 0 if card.pairs[last, row] & MAY_FOLLOW else 1
    if position + 1 == len(plant.batches) and not card.pairs[row, len(demands)] & MAY_FOLLOW:
        count += 1
    if card.course[0].together and position and row != last and demands[last].left:
        count += 1
    for index in range(len(card.precedences)):
        rule = card.precedences[index]
        if rule.then == row and demands[rule.first].left:
            count += 1
    return count


def extend(plant: PlantState, card: Scorecard, row: int) -> None:
    """Place one more batch."""
    breaches = breaches_by(plant, card, row)
    place(plant, row)
    tally_batch(plant, card, plant.used[0].batches - 1, breaches)
    card.course[0].work += plant.routes[row].visits


def tally_batch(plant: PlantState, card: Scorecard, position: int, breaches: int) -> None:
    batch, before, after = plant.batches[position], card.tallies[position], card.tallies[position + 1]
    demand = card.demands[batch.row]
    demand.left -= 1
    overdue = max(0, batch.finish - demand.due)
    is_switch = position > 0 and card.demands[plant.batches[position - 1].row].product != demand.product
    after.makespan = max(before.makespan, batch.finish)
    after.switches = before.switches + (1 if is_switch else 0)
    after.wait = before.wait + batch.waited
    after.tardiness = before.tardiness + demand.weight * overdue
    after.late = before.late + (1 if overdue else 0)
    after.overdue = before.overdue + min(overdue, card.course[0].hopeless)
    after.flowtime = before.flowtime + max(0, batch.finish - demand.ready)
    after.breaches = before.breaches + breaches


def retract(plant: PlantState, card: Scorecard) -> None:
    """Take the last batch back."""
    card.demands[plant.batches[plant.used[0].batches - 1].row].left += 1
    take_back(plant)


def retract_to_shared(plant: PlantState, card: Scorecard, sequence: list[int]) -> int:
    """Keep only the placed batches that the sequence begins with, and return how many they are."""
    used, shared = plant.used[0], 0
    while shared < used.batches and plant.batches[shared].row == sequence[shared]:
        shared += 1
    while used.batches > shared:
        retract(plant, card)
    return shared


def follow(plant: PlantState, card: Scorecard, sequence: list[int]) -> int:
    """Place and score a sequence, and return how often it breaks the rules."""
    for position in range(retract_to_shared(plant, card, sequence), len(sequence)):
        extend(plant, card, sequence[position])
    return score(plant, card)


def score(plant: PlantState, card: Scorecard) -> int:
    """With every batch placed, set the scores, and return how often the rules are broken."""
    tally = card.tallies[len(plant.batches)]
    for index in range(len(card.scores)):
        measure = card.scores[index]
        if measure.kind == IDLE or measure.kind == CHANGEOVER:
            measure.value = _between_neighbours(plant, measure)
        else:
            measure.value = tallied(tally, measure.kind)
    return tally.breaches + (_forbidden_neighbours(plant, card) if card.course[0].keeps_apart else 0)


def tallied(tally: Tally, kind: int) -> int:
    """0 for idle and changeover: a later batch may enter a gap, so they are known only at the end."""
    if kind == MAKESPAN:
        return tally.makespan
    if kind == SWITCHES:
        return tally.switches
    if kind == WAIT:
        return tally.wait
    if kind == TARDINESS:
        return tally.tardiness
    if kind == LATE:
        return tally.late
    return tally.flowtime if kind == FLOWTIME else 0


def _between_neighbours(plant: PlantState, measure: Score) -> int:
    """The idle or the cleaning time of the units."""
    total, units = 0, plant.stages[0].first_tank
    for index in range(len(plant.holders), plant.used[0].bookings):
        gap = plant.bookings[index]
        if gap.next_row == NONE or gap.holder >= units or measure.stage not in (NONE, gap.stage):
            continue
        calendar = plant.holders[gap.holder].calendar
        room = open_time(plant, calendar, gap.until) - open_time(plant, calendar, gap.leave)
        # Started batches may have left less room than the recipe asks for.
        cleaning = min(room, changeover(plant, gap.stage, gap.row, gap.next_row))
        total += room - cleaning if measure.kind == IDLE else cleaning
    return total


def _forbidden_neighbours(plant: PlantState, card: Scorecard) -> int:
    """Those that are both started are facts, and do not count."""
    count, units = 0, plant.stages[0].first_tank
    for index in range(len(plant.holders), plant.used[0].bookings):
        gap = plant.bookings[index]
        if gap.next_row != NONE and gap.holder < units and card.pairs[gap.row, gap.next_row] & KEPT_APART:
            count += 0 if gap.until == gap.started_until else 1
    return count


def report(plant: PlantState, card: Scorecard) -> None:
    """Add the sequence that was last scored to the finds, if it is below the ceilings."""
    for index in range(len(card.scores)):
        measure = card.scores[index]
        if measure.value < measure.ceiling:
            break
        if measure.value > measure.ceiling or index + 1 == len(card.scores):
            return
    course, length = card.course[0], len(plant.batches)
    for position in range(length):
        card.finds[course.finds + position] = plant.batches[position].row
    for index in range(len(card.scores)):
        card.finds[course.finds + length + index] = card.scores[index].value
    course.finds += length + len(card.scores)


def may_go_on(card: Scorecard, until: int) -> bool:
    """Whether there is work left to do, and room for what it finds."""
    return card.course[0].work < until and card.course[0].finds < len(card.finds)
