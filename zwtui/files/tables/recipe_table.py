"""From a table to its recipe."""

import re
from dataclasses import replace

from zwtui.engine.edits import stage_names
from zwtui.engine.errors import InputError
from zwtui.engine.names import letter_name, quoted
from zwtui.engine.recipe import MAX_BATCHES, MAX_STAGES, Product, Recipe
from zwtui.files.document import Column, Dialect, Notes, Reading, ReadOptions, listed
from zwtui.files.tables import headings, labels
from zwtui.files.tables.cells import Cell, Labelled, Row, check_size, filled, too_large
from zwtui.files.tables.extras import times_only
from zwtui.files.tables.layout import find_table
from zwtui.files.tables.long_form import widened
from zwtui.files.tables.numbers import TimeReader, read_batches


def read_rows(
    rows: list[Row], dialect: Dialect, options: ReadOptions, notes: Notes
) -> tuple[Recipe, Dialect]:
    """The recipe among these rows, and the dialect with what the table showed of it."""
    table = labels.tidied(find_table(rows, options.instance, notes), options.ignore, notes)
    if not table.body[0]:
        raise InputError("no column is left")
    wide = widened(table, notes)
    if wide is None:
        if len(table.body) > 2 * MAX_BATCHES:
            raise too_large()
        wide = labels.labelled(table, notes)
    check_size(len(wide.values), len(wide.values[0]))
    wide, turned = labels.oriented(wide, options.transpose, notes)
    wide, batches = times_only(wide, notes)
    if wide.rows is None and wide.columns is not None:
        notes.say("there is no column of names, so the products were named A, B, ...")

    _note_stage_order([cell.text for cell in wide.columns or []], notes)

    has_units = any(headings.split_unit(cell.text)[1] for cell in wide.columns or [])
    unit = _move_units_to_cells(wide, " ".join(cell.text for row in table.titles for cell in row), notes)
    reader = TimeReader(
        [cell for row in wide.values for cell in row], notes, dialect.delimiter, options.decimal, unit
    )
    recipe = _recipe(wide, batches[1] if batches else None, reader)
    names = Column(wide.corner, "name", "it holds the names", recipe.names[:5], wide.corner)
    stages = (
        Column(stage, "stage", "it holds times", tuple(row[at].text for row in wide.values[:5]), stage)
        for at, stage in enumerate(recipe.stages)
    )
    notes.reading = Reading((names, *stages), turned)
    return recipe, replace(
        dialect,
        decimal=reader.decimal,
        corner=wide.corner or ("Stage" if turned else "Product"),
        stages_as_rows=turned,
        unit_in_header=has_units,
        batches_heading=batches[0].text if batches else None,
    )


def _move_units_to_cells(table: Labelled, titles: str, notes: Notes) -> str:
    """Returns the unit of the times that name none."""
    header = table.columns or []
    units = [headings.split_unit(cell.text)[1] for cell in header]
    default = (
        headings.unit_in_title(titles) or headings.split_unit(table.corner)[1] or [*units, None][0] or "h"
    )
    if not any(units):
        return default
    for cell in header:
        if headings.UNKNOWN_UNIT.search(cell.text):
            raise InputError(f"{cell.place}: the unit of {quoted(cell.text)} is not one of s, min, h and d")
    if not all(units):
        notes.say(f"stages that name no unit were read in {default}")
    for column, (heading, unit) in enumerate(zip(header, units, strict=True)):
        has_seconds = headings.MINUTES_AND_SECONDS.search(heading.text)
        for row in table.values:
            text = (
                re.sub(r"^(\d+):([0-5]\d)$", r"\1 min \2 s", row[column].text)
                if has_seconds
                else row[column].text
            )
            row[column] = row[column]._replace(text=text, unit=unit or row[column].unit)
    table.columns = [cell._replace(text=headings.split_unit(cell.text)[0]) for cell in header]
    return default


def _note_stage_order(stages: list[str], notes: Notes) -> None:
    if headings.all_mean(headings.STAGE_LABEL, stages):
        numbers = [[(len(digits), digits) for digits in re.findall(r"\d+", stage)] for stage in stages]
        if numbers != sorted(numbers):
            notes.say(f"the stages are visited as they stand, not by their numbers: {listed(stages)}")


def read_as_written(rows: list[Row], unit: str, dialect: Dialect, notes: Notes) -> tuple[Recipe, Dialect]:
    """Names, batches, then stages, under one header: the layout that needs no guess."""
    header, *body = [row for row in rows if filled(row)] or [[]]
    if len(header) < 3 or not body:
        raise InputError("a file marked 'read as written' needs names, batches and stages under a header")
    for row in body:
        if len(row) != len(header):
            raise InputError(f"{row[0].place}: {len(row)} cells under a header of {len(header)}")
    values = [row[2:] for row in body]
    decimal = "," if any("," in cell.text for row in values for cell in row) else "."
    reader = TimeReader([cell for row in values for cell in row], notes, dialect.delimiter, decimal, unit)
    table = Labelled(header[0].text, header[2:], [row[0] for row in body], values)
    return _recipe(table, [row[1] for row in body], reader), replace(dialect, decimal=decimal)


def _recipe(table: Labelled, batches: Row | None, reader: TimeReader) -> Recipe:
    size, width = len(table.values), len(table.values[0])
    if size > MAX_BATCHES or width > MAX_STAGES:
        raise InputError(f"{size:,} products on {width:,} stages: {too_large()}")
    stages = stage_names(width) if table.columns is None else _stage_names(table.columns, table.values)
    names = list(map(letter_name, range(size))) if table.rows is None else _product_names(table.rows)
    products = []
    for index, (name, row) in enumerate(zip(names, table.values, strict=True)):
        times = []
        try:
            for cell, column in zip(row, stages, strict=True):  # noqa: B007
                times.append(reader.time(cell))
            cell, column = batches[index] if batches else Cell("", ""), "batches"
            count = read_batches(cell.text)
        except InputError as error:
            raise InputError(f"{cell.place}, {quoted(name)} under {quoted(column)}: {error}") from None
        products.append(Product(name, tuple(times), count))
    reader.finish()
    return Recipe(stages, tuple(products), reader.unit, clock=reader.clock)


def _stage_names(header: Row, values: list[Row]) -> tuple[str, ...]:
    seen: set[str] = set()
    for index, cell in enumerate(header):
        if not cell.text:
            value = next((row[index] for row in values if row[index].text), cell)
            raise InputError(
                f"{value.place}: {quoted(value.text)} stands under no heading; name its stage, "
                "or look for a stray separator"
            )
        if cell.text in seen:
            raise InputError(f"{cell.place}: two stages are called {quoted(cell.text)}")
        seen.add(cell.text)
    return tuple(cell.text for cell in header)


def _product_names(cells: Row) -> list[str]:
    seen: dict[str, Cell] = {}
    for cell in cells:
        if not cell.text:
            raise InputError(f"{cell.place}: the product has no name")
        if cell.text in seen:
            raise InputError(
                f"{seen[cell.text].place} and {cell.place} both name {quoted(cell.text)}; "
                "for several batches of one product, use a 'batches' column"
            )
        seen[cell.text] = cell
    return list(seen)
