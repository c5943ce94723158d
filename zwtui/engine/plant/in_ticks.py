"""A recipe's times as whole ticks. Each function is a property of `Recipe`, worked out once."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from math import gcd, lcm
from typing import TYPE_CHECKING, Any

import numpy as np

from zwtui.engine.errors import at
from zwtui.engine.plant.dates import time_from
from zwtui.engine.plant.names import quoted
from zwtui.engine.plant.steps import ByUnit, parts_of
from zwtui.engine.plant.times import FINEST_SCALE

if TYPE_CHECKING:
    from zwtui.engine.plant.recipe import Ints, Recipe


def due_and_ready(recipe: Recipe) -> list[tuple[Fraction | None, Fraction]]:
    """As times from the start."""
    times = []
    for product in recipe.rows:
        with at(quoted(product.name)):
            due = (
                None
                if product.due is None
                else time_from(recipe.start, product.due, recipe.unit, end_of_day=True)
            )
            times.append((due, max(Fraction(0), time_from(recipe.start, product.ready, recipe.unit))))
    return times


def scale(recipe: Recipe) -> int:
    """Ticks in one unit: the fewest that make every time whole."""
    coarsest = gcd(int(np.gcd.reduce(recipe.finest_steps, axis=None)), FINEST_SCALE)
    others = [
        *(entry.time for entry in recipe.changeovers),
        *(settings.wait for settings in recipe.settings),
        *(wait for product in recipe.rows for wait in product.waits),
        *(time for pair in recipe.due_and_ready for time in pair),
        *(time for row in recipe.rows if not row.is_plain for step in row.times for time in parts_of(step)),
        *(recipe.calendar.times if recipe.needs_free_routing else ()),
    ]
    return lcm(FINEST_SCALE // coarsest, *{time.denominator for time in others if isinstance(time, Fraction)})


def unit_ticks(recipe: Recipe) -> Ints:
    """Each row's time on each unit of the plant, stage by stage; 0 where it cannot take the unit."""
    ticks = np.repeat(recipe.steps[:, 1::2], recipe.units, axis=1)
    names = [name for stage in recipe.unit_names for name in stage]
    for row, product in enumerate(recipe.rows):
        for stage, step in enumerate(() if product.is_plain else product.times):
            if isinstance(step, ByUnit):
                own: dict[str, Any] = dict(step.times)
                for unit in range(sum(recipe.units[:stage]), sum(recipe.units[: stage + 1])):
                    ticks[row, unit] = recipe.ticks(own.get(names[unit], Fraction(0)))
    return ticks


def horizon(recipe: Recipe) -> int:
    """No schedule ends later: each batch here starts only when the plant is empty and clean."""
    if recipe.is_placed:
        return recipe.layout.horizon
    each = recipe.steps.sum(axis=1) + recipe.longest_changeover
    return int(recipe.ready_ticks.max()) + int(each @ np.array(recipe.batches))


def changeover_ticks(recipe: Recipe) -> tuple[Ints, ...]:
    """A from-to matrix of the rows for each stage; stages that no entry names share one matrix."""
    matrices = recipe.product_changeover_ticks
    if not recipe.orders:
        return matrices
    shared = {id(matrix): matrix for matrix in matrices}
    by_row = {key: matrix[np.ix_(recipe.product_of, recipe.product_of)] for key, matrix in shared.items()}
    return tuple(by_row[id(matrix)] for matrix in matrices)


def product_changeover_ticks(recipe: Recipe) -> tuple[Ints, ...]:
    size, index = len(recipe.products), recipe.product_index
    named = {entry.stage for entry in recipe.changeovers}
    keys = [stage if stage in named else None for stage in recipe.stages]
    matrices = {key: np.zeros((size, size), np.int64) for key in set(keys)}
    for entry in recipe.changeovers:
        for matrix in matrices.values() if entry.stage is None else [matrices[entry.stage]]:
            if entry.previous is not None and entry.following is not None:
                matrix[index[entry.previous], index[entry.following]] = recipe.ticks(entry.time)
            else:
                same_product = matrix.diagonal().copy()
                matrix[np.ix_(*map(partial(_products_named, recipe), entry[:2], entry.families))] = (
                    recipe.ticks(entry.time)
                )
                np.fill_diagonal(matrix, same_product)
    return tuple(matrices[key] for key in keys)


def _products_named(recipe: Recipe, product: str | None, family: str | None) -> list[int]:
    if product is not None:
        return [recipe.product_index[product]]
    return list(range(len(recipe.products))) if family is None else recipe.families[family]
