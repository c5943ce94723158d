"""The public API: plain, frozen values over the engine. Times are exact fractions in the recipe's unit."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from pathlib import Path

from zwtui.engine import recipe as engine_recipe
from zwtui.engine import schedule as engine_schedule
from zwtui.engine.errors import InputError
from zwtui.engine.measures import Objective
from zwtui.engine.names import find_name
from zwtui.engine.ranking.ranker import Ranker
from zwtui.engine.sequences import checked_order, read_sequence
from zwtui.files.document import Document, ReadOptions
from zwtui.files.reading import open_path

_Table = tuple[tuple[Fraction, ...], ...]


class Recipe:
    """What `load` returns: a recipe with its changeovers, transfer times and rules. Not made by hand."""

    def __init__(self, document: Document) -> None:
        self._recipe = document.recipe
        self._notes = document.notes

    @property
    def products(self) -> tuple[str, ...]:
        return self._recipe.names

    @property
    def stages(self) -> tuple[str, ...]:
        return self._recipe.stages

    @property
    def unit(self) -> str:
        return self._recipe.unit

    @property
    def times(self) -> _Table:
        """A row a product."""
        return tuple(product.times for product in self._recipe.products)

    @property
    def batches(self) -> tuple[int, ...]:
        return self._recipe.batches

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader guessed or left out, a line each."""
        return self._notes

    def __repr__(self) -> str:
        return f"<Recipe of {len(self.products)} products on {len(self.stages)} stages>"


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """`start` and `end` are of processing, a row a batch; `slack` has a row a pair of batches."""

    sequence: tuple[str, ...]
    makespan: Fraction
    idle: Fraction
    cycle: Fraction
    slack: _Table
    start: _Table
    end: _Table


@dataclass(frozen=True, kw_only=True)
class RankedSequence:
    """`proven`: no sequence left out of the ranking is better than this one."""

    rank: int
    sequence: tuple[str, ...]
    makespan: Fraction
    idle: Fraction
    proven: bool


@dataclass(frozen=True, kw_only=True)
class Ranking:
    """`complete`: these are all the sequences that meet the rules. None is better than `lower_bound`."""

    sequences: tuple[RankedSequence, ...]
    complete: bool
    lower_bound: Fraction


def load(
    path: str | PathLike[str],
    *,
    transpose: bool = False,
    sheet: str | None = None,
    instance: str | int | None = None,
    ignore: Iterable[str] = (),
) -> Recipe:
    """Read any file that the command line reads; the options are its flags. Raises InputError."""
    ignored = (ignore,) if isinstance(ignore, str) else tuple(ignore)
    options = ReadOptions(transpose, sheet, None if instance is None else str(instance), ignored)
    return Recipe(open_path(Path(path), options))


def schedule(recipe: Recipe, sequence: str | Iterable[str]) -> Schedule:
    """Schedule a sequence, given as names or as typed text such as "D,B,A,C". Raises InputError."""
    plant = recipe._recipe
    if isinstance(sequence, str):
        order = read_sequence(sequence, plant)
    else:
        order = checked_order([find_name(name, plant.names, "product") for name in sequence], plant)
    timed = engine_schedule.Schedule(plant, order)

    def table(ticks: engine_recipe.Ints) -> _Table:
        return tuple(tuple(map(plant.time, row)) for row in ticks.tolist())

    return Schedule(
        sequence=plant.names_of(order),
        makespan=plant.time(timed.makespan),
        idle=plant.time(timed.idle),
        cycle=plant.time(timed.cycle or 0),
        slack=table(timed.slack),
        start=table(timed.start),
        end=table(timed.end),
    )


def rank(
    recipe: Recipe,
    *,
    top: int = 20,
    by: str = "makespan",
    time_limit: float | None = 60,
    stop: Callable[[], bool] | None = None,
) -> Ranking:
    """The best sequences by "makespan", "idle" or "idle:STAGE", as far as time and `stop` allow."""
    if top < 1:
        raise InputError("top must be 1 or more")
    plant = recipe._recipe
    found = Ranker(plant, Objective.parse(by, plant)).run(
        top, time_limit=time_limit, stop=stop or (lambda: False)
    )
    sequences = tuple(
        RankedSequence(
            rank=entry.rank,
            sequence=plant.names_of(entry.order),
            makespan=plant.time(entry.makespan),
            idle=plant.time(entry.idle),
            proven=entry.proven,
        )
        for entry in found.entries(0, top)
    )
    return Ranking(
        sequences=sequences,
        complete=found.complete and found.count <= top,
        lower_bound=plant.time(found.lower_bound),
    )
