"""The three tables that the grid edits: times, changeovers and transfers. Row or column -1 is a name."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from zwtui.engine import edits
from zwtui.engine.errors import InputError
from zwtui.engine.names import clean_name
from zwtui.engine.recipe import Changeover, Recipe
from zwtui.engine.times import check_time, parse_time, settle
from zwtui.files.tables.numbers import read_batches
from zwtui.render.times import show, show_time

Place = tuple[int, int]
Values = Mapping[Place, Fraction]


class Sheet:
    kind = ""
    corner = "Product"

    def __init__(self, recipe: Recipe, title: str, headings: tuple[str, ...]) -> None:
        self.recipe, self.title, self.headings = recipe, title, headings

    def value(self, row: int, column: int) -> Fraction:
        raise NotImplementedError

    def with_values(self, values: Values) -> Recipe:
        raise NotImplementedError

    def filled(self, value: Fraction) -> Recipe:
        raise InputError("F fills the changeover grid (C) or the transfer grid (M)")

    def is_count(self, column: int) -> bool:
        return False

    def text(self, row: int, column: int) -> str:
        if row < 0 or column < 0:
            return self.recipe.names[row] if column < 0 else self.headings[column]
        value = self.value(row, column)
        return str(value) if self.is_count(column) else show_time(self.recipe, value)

    def cell_name(self, row: int, column: int) -> str:
        return f"{self.recipe.names[row]} {self.headings[column]}"

    def typed(self, row: int, column: int, text: str) -> tuple[Recipe, str]:
        """The recipe with this text in a cell, and what that changed."""
        if row < 0 or column < 0:
            name = clean_name(text)
            renamed = (
                edits.rename_products(self.recipe, {row: name}) if column < 0 else self._headed(column, name)
            )
            return renamed, f"renamed {self.text(row, column)} to {name}"
        exact = Fraction(read_batches(text)) if self.is_count(column) else parse_time(text, self.recipe.unit)
        value = settle(exact, self.recipe.unit)
        recipe, change = self._changed(row, column, value)
        return recipe, change + (" (rounded to four decimals)" if value != exact else "")

    def _headed(self, column: int, name: str) -> Recipe:
        raise InputError("only the stages of the recipe can be renamed here")

    def nudged(self, row: int, column: int, direction: int) -> tuple[Recipe, str]:
        """By 1; by 0.1 in a recipe with decimals; by 5 minutes in one with h:mm."""
        recipe, step = self.recipe, Fraction(1)
        if not self.is_count(column) and (recipe.uses_clock or recipe.scale > 1):
            step = Fraction(1, 12 if recipe.uses_clock else 10)
        return self._changed(
            row, column, settle(max(Fraction(0), self.value(row, column) + direction * step), recipe.unit)
        )

    def _changed(self, row: int, column: int, value: Fraction) -> tuple[Recipe, str]:
        check_time(value)
        recipe = self.with_values({(row, column): value})
        now = str(value) if self.is_count(column) else show_time(recipe, value)
        return recipe, f"{self.cell_name(row, column)} {self.text(row, column)} -> {now}"


class TimesSheet(Sheet):
    kind = "recipe"

    def __init__(self, recipe: Recipe, with_batches: bool) -> None:
        super().__init__(
            recipe, "Recipe", recipe.stages + ("batches",) * (with_batches or recipe.has_batches)
        )

    def is_count(self, column: int) -> bool:
        return column == len(self.recipe.stages)

    def value(self, row: int, column: int) -> Fraction:
        product = self.recipe.products[row]
        return Fraction(product.batches) if self.is_count(column) else product.times[column]

    def with_values(self, values: Values) -> Recipe:
        products = list(self.recipe.products)
        for row in {row for row, _ in values}:
            product = products[row]
            *times, batches = (
                values.get((row, k), old) for k, old in enumerate([*product.times, Fraction(product.batches)])
            )
            products[row] = replace(product, times=tuple(times), batches=int(batches))
        return edits.with_products(self.recipe, products)

    def _headed(self, column: int, name: str) -> Recipe:
        return (
            super()._headed(column, name)
            if self.is_count(column)
            else edits.rename_stages(self.recipe, {column: name})
        )


class ChangeoverSheet(Sheet):
    """For all stages at once, a cell whose stages differ shows their range."""

    kind = "changeover"
    corner = "from \\ to"

    def __init__(self, recipe: Recipe, stage: int | None) -> None:
        self._stage = None if stage is None else recipe.stages[stage]
        super().__init__(recipe, f"Changeovers: {self._stage or 'all stages'}", recipe.names)
        matrices = recipe.changeover_ticks if stage is None else recipe.changeover_ticks[stage : stage + 1]
        self._matrices = list({id(matrix): matrix for matrix in matrices}.values())

    def value(self, row: int, column: int) -> Fraction:
        return self.recipe.time(max(matrix[row, column] for matrix in self._matrices))

    def text(self, row: int, column: int) -> str:
        most = super().text(row, column)
        if row < 0 or column < 0:
            return most
        least = show(self.recipe, min(matrix[row, column] for matrix in self._matrices))
        return most if least == most else f"{least}-{most}"

    def cell_name(self, row: int, column: int) -> str:
        on = f" on {self._stage}" if self._stage else ""
        return f"changeover {self.recipe.names[row]} to {self.recipe.names[column]}{on}"

    def with_values(self, values: Values) -> Recipe:
        names = self.recipe.names
        times = {(names[row], names[column]): time for (row, column), time in values.items()}
        return edits.set_changeovers(self.recipe, self._stage, times)

    def filled(self, value: Fraction) -> Recipe:
        kept = [
            entry
            for entry in self.recipe.changeovers
            if (entry.previous and entry.previous == entry.following)
            or self._stage not in (None, entry.stage)
        ]
        everywhere = [Changeover(None, None, self._stage, value)] if value or kept else []
        return replace(self.recipe, changeovers=(*kept, *everywhere))


class TransferSheet(Sheet):
    kind = "transfer"

    def __init__(self, recipe: Recipe) -> None:
        super().__init__(
            recipe, "Transfer times", ("charge", *(f">{stage}" for stage in recipe.stages[1:]), "empty")
        )

    def value(self, row: int, column: int) -> Fraction:
        transfer = self.recipe.products[row].transfer
        return transfer[column] if transfer else Fraction(0)

    def cell_name(self, row: int, column: int) -> str:
        stages = self.recipe.stages
        moves = [
            f"charging {stages[0]}",
            *(f"move {a} to {b}" for a, b in pairwise(stages)),
            f"emptying {stages[-1]}",
        ]
        return f"{self.recipe.names[row]} {moves[column]}"

    def with_values(self, values: Values) -> Recipe:
        products = list(self.recipe.products)
        for row in {row for row, _ in values}:
            transfer = tuple(values.get((row, k), self.value(row, k)) for k in range(len(self.headings)))
            products[row] = replace(products[row], transfer=transfer)
        return replace(self.recipe, products=tuple(products))

    def filled(self, value: Fraction) -> Recipe:
        transfer = (value,) * len(self.headings)
        return replace(
            self.recipe, products=tuple(replace(row, transfer=transfer) for row in self.recipe.products)
        )


def sheet_of(recipe: Recipe, kind: str, scope: int, with_batches: bool) -> Sheet:
    """`scope` goes round all stages (0) and then each one, for changeovers."""
    if kind == "changeover":
        stage = scope % (len(recipe.stages) + 1)
        return ChangeoverSheet(recipe, stage - 1 if stage else None)
    return TransferSheet(recipe) if kind == "transfer" else TimesSheet(recipe, with_batches)
