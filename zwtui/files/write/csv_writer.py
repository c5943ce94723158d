"""Writing a recipe's grid as CSV, in the dialect that it came in."""

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from zwtui.engine.errors import InputError
from zwtui.engine.plant.dates import format_date
from zwtui.engine.plant.edits import grid_only
from zwtui.engine.plant.recipe import Product, Recipe
from zwtui.engine.plant.times import format_time
from zwtui.files.document import Dialect, ReadOptions
from zwtui.files.read.delimited import AS_WRITTEN, spreadsheet_safe
from zwtui.files.read.reading import read_bytes
from zwtui.files.read.tables.headings import split_unit
from zwtui.files.read.tables.orders import ORDER_ROLES

_ROLES: tuple[str, ...] = ("batches", *ORDER_ROLES)


def csv_text(recipe: Recipe, dialect: Dialect) -> str:
    """Where names such as Total or 1 would mislead the reader, a first line tells it not to guess.

    Dates are written as dates, so they read back given the same start.
    """
    recipe = grid_only(recipe)
    used = {
        role: role
        for role in _ROLES
        if any(getattr(p, role) != getattr(Product, role) for p in recipe.products)
    }
    own = dict(dialect.headings)
    own |= {role: role for role in used if not own.get(role)}
    suffix = f" ({recipe.unit})" if dialect.unit_in_header or recipe.unit != "h" else ""
    for headings in [own, used] if own != used else [own]:
        columns = [*_stages(recipe, dialect, suffix), *_others(recipe, dialect, headings)]
        columns.insert(0, [dialect.corner, *recipe.names])
        text = _joined(columns if dialect.stages_as_rows else _rows(columns), dialect)
        with suppress(InputError):
            again = read_bytes(text.encode(), "", ReadOptions(start=recipe.start))
            if again.recipe == recipe and not again.keep_file_because:
                return text
    # A unit in a heading would be applied to figures that are already in the recipe's.
    used = {"batches": "batches"} | {role: role if split_unit(own[role])[1] else own[role] for role in used}
    columns = [["Product", *recipe.names], *_others(recipe, dialect, used), *_stages(recipe, dialect, "")]
    return _joined(
        [[AS_WRITTEN.format(" + ".join([recipe.unit, *list(used)[1:]]))], *_rows(columns)], dialect
    )


def grid_as_tsv(recipe: Recipe) -> str:
    """For the clipboard: spreadsheets paste tabs into columns."""
    return csv_text(recipe, Dialect(delimiter="\t"))


def _stages(recipe: Recipe, dialect: Dialect, suffix: str) -> Iterator[list[str]]:
    unit, clock = recipe.unit, recipe.uses_clock
    for stage, times in zip(
        recipe.stages, zip(*(p.times for p in recipe.products), strict=True), strict=True
    ):
        yield [
            stage + suffix,
            *(format_time(time, unit, clock).replace(".", dialect.decimal) for time in times),
        ]


def _others(recipe: Recipe, dialect: Dialect, headings: dict[str, str]) -> Iterator[list[str]]:
    def text(product: Product, role: str) -> str:
        value = getattr(product, role)
        if value is None or role in ("batches", "family"):
            return "" if value is None else str(value)
        if isinstance(value, date):
            return format_date(value)
        return format_time(value, recipe.unit, recipe.uses_clock and role != "weight").replace(
            ".", dialect.decimal
        )

    for role, heading in headings.items():
        yield [heading, *(text(product, role) for product in recipe.products)]


def _rows(columns: list[list[str]]) -> list[list[str]]:
    return [list(row) for row in zip(*columns, strict=True)]


def _joined(rows: list[list[str]], dialect: Dialect) -> str:
    text = io.StringIO()
    if dialect.sep_line:
        text.write(f"sep={dialect.delimiter}{dialect.newline}")
    writer = csv.writer(text, delimiter=dialect.delimiter, lineterminator=dialect.newline)
    writer.writerows([cell if cell[:1].isdigit() else spreadsheet_safe(cell) for cell in row] for row in rows)
    return text.getvalue()
