"""How many sequences a study may work out in one step."""

from zwtui.engine.plant.recipe import Recipe

# About a fifth of a second.
_VISITS_UNCOMPILED, _VISITS_COMPILED = 8_000, 1_000_000


def affordable(recipe: Recipe, wanted: int) -> int:
    """That many, or fewer where batches are placed one by one, which is slow until it is compiled."""
    if not recipe.is_placed:
        return wanted
    from zwtui.engine.ranking.placed.compiler import COMPILER

    visits = _VISITS_COMPILED if COMPILER.kernels else _VISITS_UNCOMPILED
    return max(1, min(wanted, visits // (recipe.batch_count * len(recipe.stages))))
