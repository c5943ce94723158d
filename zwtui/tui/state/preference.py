"""The measures that the user has asked for, and the tie-breaks that stand in where they named none."""

from dataclasses import replace
from typing import Any, NamedTuple

from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.schedule.measures import CYCLE, DEFAULT_TIE_BREAKS, MAKESPAN, Measure, Objective


class Preference(NamedTuple):
    """`leaves_ties` asks for no tie-breaks at all, so that ties come as on the command line."""

    chosen: Objective
    leaves_ties: bool = False

    @classmethod
    def kept_in(cls, recipe: Recipe) -> "Preference":
        return cls(Objective.kept_in(recipe), leaves_ties=recipe.then == ())

    def as_settings(self) -> dict[str, Any]:
        """The recipe's `by` and `then`; None is the default."""
        first, then = self.chosen.first, tuple(map(str, self.chosen.then))
        return {
            "by": None if first == MAKESPAN else str(first),
            "then": then if then or self.leaves_ties else None,
        }

    @property
    def deciding(self) -> Objective:
        """The measures that the user cares about. Many sequences are on time, so then the shortest wins."""
        if self.chosen.then or self.leaves_ties or self.chosen.first.kind not in ("late", "tardiness"):
            return self.chosen
        return Objective(self.chosen.first, (MAKESPAN,))

    def objective_for(self, recipe: Recipe) -> Objective:
        if self.chosen.then or self.leaves_ties:
            return self.chosen
        usual = (each for each in DEFAULT_TIE_BREAKS if each.varies(recipe))
        return Objective(self.chosen.first, (*self.deciding.then, *usual))

    def led_by(self, measure: Measure) -> "Preference":
        """With another first measure. If that was a tie-break, the old first takes its place."""
        first, then = self.chosen.first, self.chosen.then
        swapped = (first if each == measure else each for each in then)
        return self._replace(chosen=Objective(measure, tuple(each for each in swapped if each != CYCLE)))

    def carried_over(self, old: Recipe, new: Recipe) -> "Preference":
        """The same measures after an edit, which may have renamed a stage."""
        pairs = zip(old.stages, new.stages, strict=True) if len(old.stages) == len(new.stages) else ()
        renamed: dict[str | None, str] = {was: now for was, now in pairs if was not in new.stages}
        first, *then = (
            replace(each, stage=renamed.get(each.stage, each.stage)) for each in self.chosen.measures
        )
        return self._replace(chosen=Objective(first, tuple(then)))

    def fitted_to(self, recipe: Recipe) -> "Preference":
        """Without the measures that this recipe cannot be ranked by."""
        first = MAKESPAN if self.chosen.first.refusal(recipe) else self.chosen.first
        then = tuple(each for each in self.chosen.then if not each.refusal(recipe))
        return self._replace(chosen=Objective(first, then))

    def text_for(self, recipe: Recipe) -> str:
        """What the list is sorted by, and why if that is not what was asked for."""
        labels = ", then ".join(each.label for each in self.fitted_to(recipe).objective_for(recipe).measures)
        refusal = next(filter(None, (each.refusal(recipe) for each in self.chosen.measures)), "")
        # What follows a semicolon is advice for the command line.
        return f"sorted by {labels}" + (f" for now; {refusal.partition(';')[0]}" if refusal else "")
