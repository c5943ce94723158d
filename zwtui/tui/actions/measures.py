"""The questions that choose the measures: the one that ranks, and those that break its ties."""

from typing import Any

from textual.app import App

from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.schedule.measures import CYCLE, KINDS, Measure, Objective, measures_for
from zwtui.tui.dialogs.picker import pick
from zwtui.tui.state.preference import Preference

_Choice = Measure | str


def _labels(measures: list[Measure]) -> dict[_Choice, str]:
    return {
        each: each.label if each.stage else f"{each.label:12}{KINDS[each.kind].about}" for each in measures
    }


def _in_turn(measures: tuple[Measure, ...]) -> str:
    return ", then ".join(each.label for each in measures) or "nothing"


async def choose_measures(app: App[Any], recipe: Recipe, now: Preference) -> Preference | None:
    measures = measures_for(recipe)
    labels = _labels([each for each in measures if not each.stage])
    labels["ties"] = f"break ties by...  now {_in_turn(now.objective_for(recipe).then)}"
    labels |= _labels([each for each in measures if each.stage])
    choice = await pick(app, "Sort the sequences by", labels, now.chosen.first)
    if isinstance(choice, Measure):
        return now.led_by(choice)
    return None if choice is None else await _choose_tie_breaks(app, recipe, now.chosen.first)


async def _choose_tie_breaks(app: App[Any], recipe: Recipe, first: Measure) -> Preference | None:
    left = [each for each in measures_for(recipe) if each not in (first, CYCLE)]
    usual = Preference(Objective(first))
    labels: dict[_Choice, str] = {"usual": f"the usual   {_in_turn(usual.objective_for(recipe).then)}"}
    labels |= {"none": "nothing     ties come as on the command line"}
    then: tuple[Measure, ...] = ()
    while left:
        title = f"By {_in_turn((first, *then))}, then by"
        choice = await pick(app, title, labels | _labels(left))
        if choice is None:
            return None
        if not isinstance(choice, Measure):
            return Preference(Objective(first, then), leaves_ties=choice == "none")
        then, labels = (*then, choice), {"done": "nothing more"}
        left.remove(choice)
    return Preference(Objective(first, then))
