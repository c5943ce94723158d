"""What a ranking minimises, and the cost matrix that says it as a sum over adjacent pairs."""

from dataclasses import dataclass

import numpy as np

from zwtui.engine.errors import InputError
from zwtui.engine.names import find_name, quoted
from zwtui.engine.recipe import Ints, Recipe
from zwtui.engine.schedule import Schedule, passage

_ROWS_IN_CACHE = 32


@dataclass(frozen=True)
class Objective:
    """Makespan, total idle, or the idle of the one stage named."""

    idle: bool = False
    stage: str | None = None

    @classmethod
    def parse(cls, text: str, recipe: Recipe) -> "Objective":
        kind, colon, stage = text.partition(":")
        if kind == "idle" and colon:
            return cls(True, recipe.stages[find_name(stage, recipe.stages, "stage")])
        if text not in ("makespan", "idle"):
            raise InputError(f"cannot rank by {quoted(text)}; choose makespan, idle or idle:STAGE")
        return cls(text == "idle")

    def __str__(self) -> str:
        if self.stage is not None:
            return f"idle:{self.stage}"
        return "idle" if self.idle else "makespan"

    @property
    def label(self) -> str:
        return str(self) if self.stage is None else f"{self.stage} idle"

    def of(self, schedule: Schedule) -> int:
        if self.stage is not None:
            return schedule.stage_idle[schedule.recipe.stages.index(self.stage)]
        return schedule.idle if self.idle else schedule.makespan


MAKESPAN = Objective()
IDLE = Objective(idle=True)


def delay_matrix(recipe: Recipe) -> Ints:
    """How much later than a batch of each product (rows) one of each product (columns) can start."""
    own = passage(recipe.steps)
    enter = np.ascontiguousarray(own.enter.T)
    size = len(recipe.products)
    delays = np.zeros((size, size), np.int64)
    for top in range(0, size, _ROWS_IN_CACHE):
        rows = slice(top, top + _ROWS_IN_CACHE)
        for stage in range(len(recipe.stages)):
            needed = own.leave[rows, stage, None] - enter[stage]
            if recipe.has_changeover:
                needed += recipe.changeover_ticks[stage][rows]
            np.maximum(delays[rows], needed, out=delays[rows])
    return delays


def cost_matrix(recipe: Recipe, objective: Objective, delays: Ints) -> Ints:
    """The cost of each pair; the extra last row is the start and the extra column the end."""
    own = passage(recipe.steps)
    cost = np.zeros((len(delays) + 1,) * 2, np.int64)
    if not objective.idle:
        cost[:-1, :-1] = delays
        cost[:-1, -1] = own.leave[:, -1]
        return cost
    stages = [k for k, name in enumerate(recipe.stages) if objective.stage in (None, name)]
    cost[:-1, :-1] = (
        len(stages) * delays + own.enter[:, stages].sum(axis=1) - own.leave[:, stages].sum(axis=1)[:, None]
    )
    if recipe.has_changeover:
        for stage in stages:
            cost[:-1, :-1] -= recipe.changeover_ticks[stage]
    return cost


def path_costs(cost: Ints, orders: Ints) -> list[int]:
    """The total cost of each row of `orders`."""
    legs = cost[orders[:, :-1], orders[:, 1:]]
    # Idle at the very limits of a recipe can pass 64 bits.
    fits = int(legs.max(initial=0)) * orders.shape[1] < 2**62
    totals: list[int] = (
        legs.sum(axis=1, dtype=None if fits else object) + cost[-1, orders[:, 0]] + cost[orders[:, -1], -1]
    ).tolist()
    return totals
