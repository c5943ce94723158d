"""The plan that the user is working to, and what the latest best means for it."""

from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.ranking.result import Ranking
from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.words.replanning import upset_lines
from zwtui.render.words.times import show_with_unit
from zwtui.tui.state.history import is_same_plant


def planned(recipe: Recipe) -> Schedule | None:
    return Schedule(recipe, recipe.sequence_of(recipe.plan)) if recipe.plan else None


def news_for(plan: Schedule, ranking: Ranking, best: Schedule) -> list[str]:
    """On the plan's own plant, that it is beaten. While planning again, what the changes have cost."""
    recipe = ranking.recipe
    if not is_same_plant(plan.recipe, recipe):
        return upset_lines(plan, best) if recipe.now is not None else []
    for measure in ranking.objective.measures:
        if (own := measure.of(plan)) != (found := measure.of(best)):
            figures = " against ".join(show_with_unit(recipe, measure, value) for value in (found, own))
            better = f"a better sequence than the plan is at rank 1: {measure.label} {figures}"
            return [better] if found < own else []
    return []
