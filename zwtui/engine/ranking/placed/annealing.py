"""Good sequences for large plants: simulated annealing that moves batches and whole runs.

It lowers an energy: the measures, each at a price, and how far into the future the units are booked. That
last part tells apart the many sequences that tie, and shows early on that a change has failed.

One change upsets all that is placed after it, so in a long sequence few changes at the front are ever taken.
A pass may therefore judge only the batches before an `edge` that moves towards the end.
"""

from dataclasses import dataclass
from math import log
from typing import NamedTuple

from zwtui.engine.ranking.placed.scoring import (
    MAKESPAN,
    Scorecard,
    extend,
    may_go_on,
    report,
    retract,
    retract_to_shared,
    score,
    tallied,
)
from zwtui.engine.schedule.placing.open_time import open_time
from zwtui.engine.schedule.placing.records import NONE, PlantState

_MODULUS = 2**31 - 1
_WINDOW = 12
"""Until the edge is at the end, changes begin at most so far before it."""


@dataclass(slots=True)
class Annealer:
    random: int
    clock: int
    """The stage in whose open time the makespan is felt, as a night would hide all else."""
    temperature: float = 0.0
    patience: float = 0.0
    """How far behind a change may fall part of the way, and still be placed to the end."""
    overdue_price: float = 0.0
    energy: float = 0.0
    breaches: int = NONE
    """Of the current sequence; NONE until it has been placed."""
    position: int = 0
    edge: int = 0
    """So many first batches are placed and judged."""
    work_a_position: int = 0
    edge_moves_at: int = 0


class AnnealingTask(NamedTuple):
    annealer: list[Annealer]
    prices: list[float]
    """Of each score."""
    stage_prices: list[float]
    """Of booking a unit of the stage a tick further ahead."""
    work_prices: list[float]
    """Of the least that a batch of each row books, which is no waste."""
    current: list[int]
    tried: list[int]
    booked: list[float]
    """The price of all that the first so many placed batches have booked."""
    current_energies: list[float]
    tried_energies: list[float]
    """After each batch."""


def anneal_on(plant: PlantState, card: Scorecard, task: AnnealingTask, until: int) -> bool:
    """Work until that count. It is never done."""
    annealer, course = task.annealer[0], card.course[0]
    while may_go_on(card, until):
        if annealer.edge < len(task.current) and course.work >= annealer.edge_moves_at:
            annealer.edge, annealer.breaches = annealer.edge + 1, NONE
            annealer.edge_moves_at += annealer.work_a_position
        for position in range(len(task.current)):
            task.tried[position] = task.current[position]
        course.work += 1 + len(task.current) // 64
        changed_until = len(task.current)
        if annealer.breaches != NONE:
            changed_until = _change(task, course.head, course.together)
        if changed_until:
            _try(plant, card, task, changed_until)
    return False


def _random(annealer: Annealer) -> float:
    """Between 0 and 1, by Park and Miller's generator, which is the same compiled or not."""
    annealer.random = annealer.random * 48_271 % _MODULUS
    return annealer.random / _MODULUS


def _change(task: AnnealingTask, head: int, together: int) -> int:
    """Let two stretches change places, of which one may be empty. Return where the change ends, or 0.

    The first stretch moves towards the front from try to try, so what is placed before it can stay.
    """
    annealer, current = task.annealer[0], task.current
    length = len(current)
    front = head if annealer.edge == length else max(head, annealer.edge - _WINDOW)
    annealer.position = (
        annealer.position - 1 if annealer.position > front else min(annealer.edge - 1, length - 2)
    )
    first = annealer.position
    by_runs = together != 0 or _random(annealer) < 0.4
    if first < head or (by_runs and first > head and current[first - 1] == current[first]):
        return 0
    # Under 0.3 the first stretch is empty, and from there to 0.6 the second.
    kind = _random(annealer)
    first_end = first if kind < 0.3 else _stretch_end(annealer, current, first, by_runs)
    # Near changes are the likelier to help, and far ones must stay possible.
    reach = _random(annealer)
    second = first_end + int((length - first_end) * reach * reach) + (1 if kind < 0.6 else 0)
    while by_runs and second < length and current[second - 1] == current[second]:
        second += 1
    second = min(second, length)
    second_end = second if 0.3 <= kind < 0.6 else _stretch_end(annealer, current, second, by_runs)

    position, is_changed = first, False
    for start, end in ((second, second_end), (first_end, second), (first, first_end)):
        for source in range(start, end):
            task.tried[position] = current[source]
            is_changed = is_changed or current[source] != current[position]
            position += 1
    return second_end if is_changed else 0


def _stretch_end(annealer: Annealer, sequence: list[int], start: int, by_runs: bool) -> int:
    """Mostly after one batch or one run, and now and then after several."""
    end = start
    while end < len(sequence):
        end += 1
        is_in_run = by_runs and end < len(sequence) and sequence[end - 1] == sequence[end]
        if not is_in_run and _random(annealer) < 0.75:
            break
    return end


def _try(plant: PlantState, card: Scorecard, task: AnnealingTask, changed_until: int) -> None:
    """Place the tried sequence, and make it the current one unless it is too much worse."""
    annealer, length = task.annealer[0], len(task.tried)
    allowance = -annealer.temperature * log(_random(annealer))
    is_first = annealer.breaches == NONE
    while is_first and plant.used[0].batches > card.course[0].head:
        retract(plant, card)  # its energies were worked out at other prices
    for position in range(retract_to_shared(plant, card, task.tried), annealer.edge):
        extend(plant, card, task.tried[position])
        task.booked[position + 1] = task.booked[position] + _newly_booked(plant, task, position)
        task.tried_energies[position] = _energy_so_far(card, task, position + 1)
        if not is_first and card.tallies[position + 1].breaches > annealer.breaches:
            return
        behind = task.tried_energies[position] - task.current_energies[position]
        if annealer.breaches == 0 and position >= changed_until and behind > allowance + annealer.patience:
            return

    breaches, energy = card.tallies[annealer.edge].breaches, task.tried_energies[annealer.edge - 1]
    if annealer.edge == length:
        breaches = score(plant, card)
        energy = _energy_in_the_end(plant, card, task)
        if not breaches:
            report(plant, card)
    if breaches == annealer.breaches == 0:
        is_taken = energy <= annealer.energy + allowance
    else:
        is_taken = is_first or breaches <= annealer.breaches
    if is_taken:
        annealer.energy, annealer.breaches = energy, breaches
        for position in range(length):
            task.current[position] = task.tried[position]
            task.current_energies[position] = task.tried_energies[position]


def _energy_in_the_end(plant: PlantState, card: Scorecard, task: AnnealingTask) -> float:
    annealer, length = task.annealer[0], len(task.tried)
    calendar = plant.stages[annealer.clock].calendar
    energy = task.booked[length] + annealer.overdue_price * card.tallies[length].overdue
    for index in range(len(card.scores)):
        measure = card.scores[index]
        value = open_time(plant, calendar, measure.value) if measure.kind == MAKESPAN else measure.value
        energy += task.prices[index] * value
    return energy


def _newly_booked(plant: PlantState, task: AnnealingTask, position: int) -> float:
    """The price of the open time by which the batch that was just placed has put off its units' ends."""
    price = -task.work_prices[plant.batches[position].row]
    for index in range(plant.batches[position].first_booking, plant.used[0].bookings):
        booking = plant.bookings[index]
        if booking.next_row == NONE and booking.holder < plant.stages[0].first_tank:
            calendar = plant.holders[booking.holder].calendar
            since = open_time(plant, calendar, plant.bookings[booking.host].leave)
            price += task.stage_prices[booking.stage] * (open_time(plant, calendar, booking.leave) - since)
    return price


def _energy_so_far(card: Scorecard, task: AnnealingTask, placed: int) -> float:
    """Of the first batches. What they have booked stands in for the makespan."""
    tally = card.tallies[placed]
    energy = task.booked[placed] + task.annealer[0].overdue_price * tally.overdue
    for index in range(len(card.scores)):
        if card.scores[index].kind != MAKESPAN:
            energy += task.prices[index] * tallied(tally, card.scores[index].kind)
    return energy
