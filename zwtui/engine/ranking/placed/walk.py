"""The proof: a walk over all prefixes that turns back where no ending can get below the ceilings."""

from dataclasses import dataclass
from typing import NamedTuple

from zwtui.engine.ranking.placed.bounds import BoundTables, lower_bound
from zwtui.engine.ranking.placed.scoring import (
    Scorecard,
    breaches_by,
    extend,
    may_go_on,
    report,
    retract,
    score,
)
from zwtui.engine.schedule.placing.records import PlantState


@dataclass(slots=True)
class WalkPlace:
    next_row: int = 0
    """The product to try next after the placed batches."""


class WalkTask(NamedTuple):
    """The walk starts with the head placed, and has the plant to itself."""

    tables: BoundTables
    place: list[WalkPlace]


def walk_on(plant: PlantState, card: Scorecard, task: WalkTask, until: int) -> bool:
    """Work until that count, and return whether every sequence below the ceilings has been reported."""
    here, used, course = task.place[0], plant.used[0], card.course[0]
    if card.tallies[course.head].breaches:
        return True
    while may_go_on(card, until):
        row = here.next_row
        if row == len(card.demands):
            if used.batches == course.head:
                return True
            here.next_row = plant.batches[used.batches - 1].row + 1
            retract(plant, card)
        elif not card.demands[row].left or breaches_by(plant, card, row):
            here.next_row += 1
        else:
            extend(plant, card, row)
            here.next_row = len(card.demands)
            if used.batches == len(plant.batches):
                if not score(plant, card):
                    report(plant, card)
            elif _may_get_below(plant, card, task.tables):
                here.next_row = 0
            course.work += len(plant.stages) * len(card.demands) // 8  # for the bounds
    return False


def _may_get_below(plant: PlantState, card: Scorecard, tables: BoundTables) -> bool:
    """An ending has at least each bound, so it is no better, measure by measure, than the bounds are."""
    for index in range(len(card.scores)):
        measure = card.scores[index]
        bound = lower_bound(plant, card, tables, measure.kind)
        if bound != measure.ceiling:
            return bound < measure.ceiling
    return False
