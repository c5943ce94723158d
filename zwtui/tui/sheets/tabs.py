"""The tabs of the grid: which sheets there are, which are in use, and what can be added."""

from collections.abc import Callable
from typing import NamedTuple

from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.tables import FURTHER
from zwtui.tui.sheets.changeovers import ChangeoverSheet
from zwtui.tui.sheets.products import RecipeSheet, TransferSheet, WaitSheet
from zwtui.tui.sheets.settings import SettingsSheet
from zwtui.tui.sheets.sheet import Sheet
from zwtui.tui.sheets.stages import StageSheet


class Showing(NamedTuple):
    """`asked` has the tabs and columns that the user opened. Changeovers' `scope` is 0 for all stages."""

    kind: str = "recipe"
    asked: frozenset[str] = frozenset()
    scope: int = 0
    by_family: bool = True

    def sheet_of(self, recipe: Recipe) -> Sheet:
        return TABS[self.kind].make(recipe, self)

    def tabs_of(self, recipe: Recipe) -> list[str]:
        return [
            kind
            for kind, tab in TABS.items()
            if kind in self.asked or any(feature.startswith(tab.holds) for feature in recipe.features)
        ]

    def additions(self, recipe: Recipe) -> dict[str, str]:
        """A line for each tab and column of the recipe that is not shown, by its key."""
        tabs, columns = self.tabs_of(recipe), RecipeSheet(recipe, self.asked).further
        return {
            **{kind: f"{tab.title:13}{tab.about}" for kind, tab in TABS.items() if kind not in tabs},
            **{each.key: f"{each.key:13}column: {each.about}" for each in FURTHER if each.key not in columns},
        }


class Tab(NamedTuple):
    """It is in use where one of the recipe's features begins with one of `holds`."""

    title: str
    about: str
    holds: tuple[str, ...]
    make: Callable[[Recipe, Showing], Sheet]


def _changeovers(recipe: Recipe, showing: Showing) -> Sheet:
    stage = showing.scope % (len(recipe.stages) + 1)
    return ChangeoverSheet(recipe, stage - 1 if stage else None, showing.by_family)


TABS = {
    "recipe": Tab("Recipe", "", ("product.",), lambda recipe, showing: RecipeSheet(recipe, showing.asked)),
    "stages": Tab(
        "Stages",
        "parallel units, tanks and the longest wait",
        ("stage.",),
        lambda recipe, _: StageSheet(recipe),
    ),
    "changeover": Tab("Changeovers", "cleaning between products or families", ("changeover.",), _changeovers),
    "waits": Tab(
        "Waits", "each product's own wait limits", ("product.wait",), lambda recipe, _: WaitSheet(recipe)
    ),
    "transfer": Tab(
        "Transfers",
        "charging, moving and emptying",
        ("product.transfer",),
        lambda recipe, _: TransferSheet(recipe),
    ),
    "settings": Tab(
        "Settings", "title, unit and start date", ("start",), lambda recipe, _: SettingsSheet(recipe)
    ),
}
