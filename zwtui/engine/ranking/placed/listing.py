"""Scoring given sequences, or a stretch of all of them in dictionary order."""

from dataclasses import dataclass
from typing import NamedTuple

from zwtui.engine.ranking.placed.scoring import Scorecard, follow
from zwtui.engine.ranking.problem import ExactArray
from zwtui.engine.schedule.placing.records import PlantState


@dataclass(slots=True)
class ListingRange:
    next: int
    end: int


class ListingTask(NamedTuple):
    """With no `given` sequences, `path` is stepped through. Its nodes are those of `Choices`."""

    given: ExactArray
    path: list[int]
    rows: list[int]
    lengths: list[int]
    sequence: list[int]
    range: list[ListingRange]
    columns: ExactArray
    """A row a score."""
    barred: ExactArray


def list_on(plant: PlantState, card: Scorecard, task: ListingTask, until: int) -> bool:
    """Work until that count, and return whether the range is done."""
    todo = task.range[0]
    while todo.next < todo.end and card.course[0].work < until:
        if len(task.given):
            for position in range(len(task.sequence)):
                task.sequence[position] = int(task.given[todo.next, position])
        else:
            _spell(task)
        task.barred[todo.next] = follow(plant, card, task.sequence) > 0
        for index in range(len(card.scores)):
            task.columns[index, todo.next] = card.scores[index].value
        todo.next += 1
        card.course[0].work += 1
        _next_path(task.path)
    return todo.next == todo.end


def _spell(task: ListingTask) -> None:
    """Write the path's batches after the head, from the end."""
    position = len(task.sequence)
    for index in range(len(task.path) - 1, -1, -1):
        node = task.path[index]
        for _ in range(task.lengths[node]):
            position -= 1
            task.sequence[position] = task.rows[node]


def _next_path(path: list[int]) -> None:
    """The next permutation: raise the last node that can be raised by the least, and sort those after it."""
    raised = len(path) - 2
    while raised >= 0 and path[raised] >= path[raised + 1]:
        raised -= 1
    if raised < 0:
        return
    higher = len(path) - 1
    while path[higher] <= path[raised]:
        higher -= 1
    path[raised], path[higher] = path[higher], path[raised]
    low, high = raised + 1, len(path) - 1
    while low < high:
        path[low], path[high] = path[high], path[low]
        low, high = low + 1, high - 1
