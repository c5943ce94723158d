"""The sheets with a row a product: the recipe, the wait limits and the transfer times."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

from zwtui.engine.plant import edits
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.tables import FURTHER, PRODUCTS
from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.words.times import show
from zwtui.tui.sheets import kinds, readouts
from zwtui.tui.sheets.kinds import Value
from zwtui.tui.sheets.sheet import Edit, GridColumn, Sheet, Values


def _spread(key: str, headings: Iterable[str]) -> list[GridColumn]:
    return [GridColumn(heading, PRODUCTS.by_key[key], item) for item, heading in enumerate(headings)]


class ProductSheet(Sheet):
    def __init__(self, recipe: Recipe, columns: list[GridColumn]) -> None:
        super().__init__(recipe, recipe.product_names, columns)

    def value(self, row: int, column: int) -> Value:
        _, declared, item = self.columns[column]
        held = getattr(self.recipe.products[row], declared.field)
        if item is None:
            return held
        return held[item] if held else kinds.blank(declared)

    def with_values(self, values: Values) -> Recipe:
        products = list(self.recipe.products)
        changes: dict[int, dict[str, Any]] = {}
        for (row, column), value in values.items():
            _, declared, item = self.columns[column]
            field, changed = declared.field, changes.setdefault(row, {})
            if item is None:
                changed[field] = value
                continue
            if field not in changed:
                changed[field] = list(
                    getattr(products[row], field) or [kinds.blank(declared)] * len(self.columns)
                )
            changed[field][item] = value
        for row, changed in changes.items():
            frozen: dict[str, Any] = {
                field: tuple(held) if isinstance(held, list) else held for field, held in changed.items()
            }
            products[row] = replace(products[row], **frozen)
        return edits.with_products(self.recipe, products)


class RecipeSheet(ProductSheet):
    kind = "recipe"
    column_noun = "stage"
    aside_heading = "Total"

    def __init__(self, recipe: Recipe, asked: Collection[str] = ()) -> None:
        columns = _spread("times", recipe.stages)
        for column in FURTHER:
            if column.key in asked or PRODUCTS.name_of(column) in recipe.features:
                columns.append(GridColumn(column.key, column))
        super().__init__(recipe, columns)

    @property
    def further(self) -> list[str]:
        return [column.field for column in self.columns[len(self.recipe.stages) :]]

    def aside(self, row: int) -> str:
        return show(self.recipe, self.recipe.steps[row, 1::2].sum())

    def readout(self, schedule: Schedule, row: int, column: int) -> str:
        field = self.columns[column].field
        if field == "times":
            return readouts.of_time(schedule, row, column)
        if field in readouts.FURTHER:
            return readouts.FURTHER[field](schedule, row)
        return super().readout(schedule, row, column)


class WaitSheet(ProductSheet):
    kind = "waits"
    note = "after each stage; ( ) as the stage"
    column_noun = "stage"

    def __init__(self, recipe: Recipe) -> None:
        super().__init__(recipe, _spread("wait", recipe.stages))

    def inherited(self, row: int, column: int) -> Value:
        return self.recipe.settings_of(column).longest_wait

    def is_closed(self, row: int, column: int) -> bool:
        return column == len(self.columns) - 1

    def cell_name(self, row: int, column: int) -> str:
        return f"{self.rows[row]} wait after {self.recipe.stages[column]}"

    def readout(self, schedule: Schedule, row: int, column: int) -> str:
        return readouts.of_own_wait(self.recipe, row, column)


class TransferSheet(ProductSheet):
    kind = "transfer"

    def __init__(self, recipe: Recipe) -> None:
        headings = ("charge", *(f">{stage}" for stage in recipe.stages[1:]), "empty")
        super().__init__(recipe, _spread("transfer", headings))

    def readout(self, schedule: Schedule, row: int, column: int) -> str:
        return f"{self.cell_name(row, column)}: {self.shown(row, column)} {self.recipe.unit}"

    def cell_name(self, row: int, column: int) -> str:
        return f"{self.rows[row]} {_moves(self.recipe.stages)[column]}"

    def filled(self, row: int, column: int) -> Edit:
        transfer: Any = (self.value(row, column),) * len(self.columns)
        products = tuple(replace(product, transfer=transfer) for product in self.recipe.products)
        return Edit(replace(self.recipe, products=products), f"every transfer time {self.text(row, column)}")


@lru_cache(maxsize=1)
def _moves(stages: tuple[str, ...]) -> list[str]:
    between = (f"move {a} to {b}" for a, b in pairwise(stages))
    return [f"charging {stages[0]}", *between, f"emptying {stages[-1]}"]
