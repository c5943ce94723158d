"""The measures that the user has asked for, and the tie-breaks that stand in where they named none."""

from typing import NamedTuple

from zwtui.engine.measures import DEFAULT_TIE_BREAKS, Objective
from zwtui.engine.recipe import Recipe


class Preference(NamedTuple):
    """`leaves_ties` asks for no tie-breaks at all, so that ties come as on the command line."""

    chosen: Objective
    leaves_ties: bool = False

    def objective_for(self, recipe: Recipe) -> Objective:
        if self.chosen.then or self.leaves_ties:
            return self.chosen
        return Objective(self.chosen.first, tuple(each for each in DEFAULT_TIE_BREAKS if each.varies(recipe)))

    def carried_over(self, old: Recipe, new: Recipe) -> "Preference":
        return self._replace(chosen=self.chosen.carried_over(old, new))
