"""Writing a recipe's grid as CSV, in the dialect that it came in."""

import csv
import io
from contextlib import suppress
from dataclasses import replace

from zwtui.engine.errors import InputError
from zwtui.engine.recipe import Recipe
from zwtui.engine.times import format_time
from zwtui.files.delimited import AS_WRITTEN, spreadsheet_safe
from zwtui.files.document import Dialect
from zwtui.files.reading import read_bytes


def csv_text(recipe: Recipe, dialect: Dialect) -> str:
    """Where names such as Total or 1 would mislead the reader, a first line tells it not to guess."""
    rows = _rows(recipe, dialect)
    text = _joined(
        [list(column) for column in zip(*rows, strict=True)] if dialect.stages_as_rows else rows, dialect
    )
    with suppress(InputError):
        again = read_bytes(text.encode(), "")
        if again.recipe == recipe and not again.keep_file_because:
            return text
    plain = replace(dialect, corner="Product", batches_heading="batches")
    rows = [[row[0], row[-1], *row[1:-1]] for row in _rows(recipe, plain)]
    rows[0][2:] = map(spreadsheet_safe, recipe.stages)
    return _joined([[AS_WRITTEN.format(recipe.unit)], *rows], dialect)


def grid_as_tsv(recipe: Recipe) -> str:
    """For the clipboard: spreadsheets paste tabs into columns."""
    return csv_text(recipe, Dialect(delimiter="\t"))


def _rows(recipe: Recipe, dialect: Dialect) -> list[list[str]]:
    suffix = f" ({recipe.unit})" if dialect.unit_in_header or recipe.unit != "h" else ""
    batches = dialect.batches_heading or ("batches" if recipe.has_batches else None)
    rows = [[dialect.corner, *(spreadsheet_safe(stage) + suffix for stage in recipe.stages)]]
    clock = recipe.uses_clock
    for product in recipe.products:
        times = (
            format_time(time, recipe.unit, clock).replace(".", dialect.decimal) for time in product.times
        )
        rows.append([spreadsheet_safe(product.name), *times])
    if batches:
        for row, count in zip(rows, [batches, *map(str, recipe.batches)], strict=True):
            row.append(count)
    return rows


def _joined(rows: list[list[str]], dialect: Dialect) -> str:
    text = io.StringIO()
    if dialect.sep_line:
        text.write(f"sep={dialect.delimiter}{dialect.newline}")
    csv.writer(text, delimiter=dialect.delimiter, lineterminator=dialect.newline).writerows(rows)
    return text.getvalue()
