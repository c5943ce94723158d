"""Which of a recipe's features each method and bound handles. None is used with any other.

These are allow-lists, built only by union, so a new column takes no fast path until it is named here.
"""

from zwtui.engine.plant.recipe import Recipe

Features = frozenset[str]


def _of(table: str, keys: str) -> Features:
    return frozenset(f"{table}.{key}" for key in keys.split())


_BASIC = _of("product", "name times batches transfer family due weight") | {"title", "unit", "start"}
_CHANGEOVERS = _of("changeover", "from to from_family to_family stage time")
_RULES = _of("rules", "first last never always together before begin")
_WAITS = frozenset({"stage.wait", "product.wait"})

ZERO_WAIT_LINE = _BASIC | _CHANGEOVERS | _RULES
"""How much later a batch starts than the one before depends on those two alone."""
SINGLE_UNITS = ZERO_WAIT_LINE | _WAITS | {"stage.tanks", "product.ready"}
"""Neighbours in the sequence are the neighbours on every unit."""
FIXED_ROUTING = SINGLE_UNITS | {"stage.parallel"}
"""For the simulator, and for the general search's bounds, dominance and relaxation."""
REVERSIBLE = _BASIC | _WAITS | {"stage.tanks"}
"""For building from both ends, which also needs the tanks and waits to be unlimited."""

PAIRWISE = {
    "makespan": ZERO_WAIT_LINE,
    "idle": ZERO_WAIT_LINE,
    "cycle": ZERO_WAIT_LINE | {"product.ready"},
    "changeover": SINGLE_UNITS,
    "switches": FIXED_ROUTING,
}
"""Where each measure is a sum over adjacent pairs."""


def unhandled(recipe: Recipe, handled: Features) -> Features:
    """The recipe's other features, less any whose values have no effect, such as a wait of 0."""
    others = recipe.features - handled
    if not recipe.has_changeover:
        others -= _CHANGEOVERS
    if others & _WAITS and not recipe.has_waits:
        others -= _WAITS
    return others if recipe.has_ready else others - {"product.ready"}
