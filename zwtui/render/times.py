"""Times as the user reads them."""

from fractions import Fraction

import numpy as np

from zwtui.engine.measures import Measure
from zwtui.engine.recipe import Recipe
from zwtui.engine.times import format_time


def show_time(recipe: Recipe, time: Fraction) -> str:
    return format_time(time, recipe.unit, recipe.uses_clock)


def show(recipe: Recipe, ticks: int | np.integer) -> str:
    return show_time(recipe, recipe.time(ticks))


def show_change(recipe: Recipe, ticks: int | np.integer) -> str:
    return ("+" if ticks > 0 else "") + show(recipe, ticks)


def show_amount(recipe: Recipe, measure: Measure, amount: Fraction) -> str:
    return f"{int(amount):,}" if measure.is_count else show_time(recipe, amount)


def show_value(recipe: Recipe, measure: Measure, value: int) -> str:
    return show_amount(recipe, measure, measure.amount(recipe, value))
