"""Times as the user reads them."""

from fractions import Fraction

import numpy as np

from zwtui.engine.recipe import Recipe
from zwtui.engine.times import format_time


def show_time(recipe: Recipe, time: Fraction) -> str:
    return format_time(time, recipe.unit, recipe.uses_clock)


def show(recipe: Recipe, ticks: int | np.integer) -> str:
    return show_time(recipe, recipe.time(ticks))


def show_change(recipe: Recipe, ticks: int | np.integer) -> str:
    return ("+" if ticks > 0 else "") + show(recipe, ticks)
