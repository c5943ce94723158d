"""From a table to its recipe, and to the account of how it was read."""

import re
from collections import Counter
from dataclasses import replace
from itertools import zip_longest

from zwtui.engine.errors import InputError
from zwtui.engine.plant.grid_edits import stage_names
from zwtui.engine.plant.names import letter_name, quoted
from zwtui.engine.plant.recipe import MAX_BATCHES, MAX_STAGES, Product, Recipe
from zwtui.files.document import (
    COLUMN_OF,
    Dialect,
    Notes,
    ReadColumn,
    Reading,
    ReadOptions,
    holds_text,
    listed,
)
from zwtui.files.read.tables import headings, labels, plant_rows, roles
from zwtui.files.read.tables.cells import (
    Cell,
    Field,
    Labelled,
    Row,
    Table,
    check_size,
    columns_of,
    fault_in,
    filled,
    is_dated,
    names_of,
    stage_fields,
    too_large,
)
from zwtui.files.read.tables.layout import find_table
from zwtui.files.read.tables.long_form import clock_times, widened
from zwtui.files.read.tables.numbers import TimeReader, read_batches
from zwtui.files.read.tables.product_columns import read_further
from zwtui.files.read.tables.signs import values_of, why_not_times
from zwtui.files.read.tables.totals import leave_out_totals

_CELLS_SHOWN = 20


def read_rows(
    rows: list[Row], dialect: Dialect, options: ReadOptions, notes: Notes
) -> tuple[Recipe, Dialect]:
    """The recipe among these rows, and the dialect with what the table showed of it."""
    table = labels.tidied(find_table(rows, options.instance, notes), options.ignore, notes)
    wide, turned = _with_products_as_rows(table, options, notes)
    fields = fields_of(wide, turned)
    roles.apply_given_roles(fields, options)
    setting_labels = {} if options.as_written else plant_rows.take_setting_rows(fields, notes)
    roles.assign_roles(fields, options, notes)
    if not options.as_written:
        plant_rows.take_tank_columns(fields, notes)
        leave_out_totals(fields, notes)
    stages = stages_in(fields, options)
    if not options.as_written:
        plant_rows.note_lookalikes(fields, notes)
        doubt_if_not_times(fields, notes)
    if names_of(fields) is None and wide.columns is not None:
        notes.say("there is no column of names, so the products were named A, B, ...")

    has_units = any(headings.split_unit(field.title)[1] for field in stages)
    titles = " ".join(cell.text for row in table.titles for cell in row)
    unit = _move_units_to_cells(
        stages, headings.unit_in_title(titles) or headings.split_unit(wide.corner)[1], notes
    )
    reader = TimeReader(
        [cell for field in stages for cell in field.cells], notes, dialect.delimiter, options.decimal, unit
    )
    names = [headings.split_unit(field.title)[0] for field in stages]
    recipe = recipe_of(fields, stages, names, reader, options, notes)
    if any(field.settings for field in stages):
        recipe = replace(recipe, settings=plant_rows.settings_of(stages, setting_labels, reader, notes))
    if table.size and table.size != (len(recipe.products), len(stages)) and not options.transpose:
        notes.doubt(
            f"the file speaks of {table.size[0]:,} products on {table.size[1]:,} stages, but "
            f"{len(recipe.products):,} on {len(stages):,} were read; --stages names the stages"
        )
    record_reading(fields, turned, notes)
    return recipe, replace(
        dialect,
        decimal=reader.decimal,
        corner=wide.corner or ("Stage" if turned else "Product"),
        stages_as_rows=turned,
        unit_in_header=has_units,
        headings=_other_headings(fields),
    )


def _other_headings(fields: list[Field]) -> tuple[tuple[str, str], ...]:
    return tuple((field.role, field.title) for field in fields if field.role in COLUMN_OF)


def _with_products_as_rows(table: Table, options: ReadOptions, notes: Notes) -> tuple[Labelled, bool]:
    if not table.body[0]:
        raise InputError("no column is left")
    wide = widened(table, options, notes)
    if wide is None:
        if len(table.body) > 2 * MAX_BATCHES:
            raise too_large()
        wide = labels.labelled(table, notes)
    check_size(len(wide.values), len(wide.values[0]))
    return labels.oriented(wide, table.size, options, notes)


def fields_of(table: Labelled, turned: bool = False) -> list[Field]:
    """The columns, with that of the names in its place."""
    fields = [Field(*pair) for pair in zip_longest(table.columns or [], columns_of(table.values))]
    for field in fields[len(fields) - table.carried :]:
        field.is_carried = True
    if table.rows is not None:
        corner = Cell(table.corner, table.rows[0].place) if table.columns else None
        fields.insert(
            0 if turned else table.names_at, Field(corner, table.rows, "name", "it holds the names")
        )
    uses = Counter(field.title.casefold() for field in fields)
    for number, field in enumerate(fields, 1):
        is_known_by_title = (
            field.title and uses[field.title.casefold()] == 1 and not field.title.startswith("#")
        )
        field.number, field.key = number, field.title if is_known_by_title else f"#{number}"
    return fields


def stages_in(fields: list[Field], options: ReadOptions) -> list[Field]:
    """In the order visited: that of --stages, or else of the table."""
    stages = [roles.field_named(name, fields) for name in options.stages]
    stages += [field for field in stage_fields(fields) if field not in stages]
    dated = [field for field in fields if is_dated((filled(field.cells) or field.cells)[0].text)]
    if len(dated) > 1 and not stages:
        raise clock_times([field.label for field in dated])
    if not stages:
        others = listed([f"{field.label} ({field.reason})" for field in fields if field.role != "name"])
        raise InputError(f"found no column of times among {others}; --stages names the stages")
    return stages


def doubt_if_not_times(fields: list[Field], notes: Notes) -> None:
    stages = stage_fields(fields)
    names = [cell.text for cell in names_of(fields) or []]
    titles = [field.title for field in stages]
    if reason := why_not_times(values_of([field.cells for field in stages]), names, titles):
        notes.doubt(
            f"this may not be a table of times: {reason}; "
            "--stages names other columns, and --instance or --sheet picks another table"
        )
    elif len(stages) == 1 and not any(headings.is_corner(field.title) or field.is_given for field in fields):
        notes.doubt(f"this may not be a table of times: its only figures are under {stages[0].label}")


def record_reading(fields: list[Field], turned: bool, notes: Notes) -> None:
    roles.note_roles(fields, notes)
    columns = (
        ReadColumn(
            field.title,
            field.role,
            field.reason or "it holds times",
            tuple(cell.text for cell in field.cells[:_CELLS_SHOWN]),
            field.key,
            field.offer,
        )
        for field in fields
    )
    notes.reading = Reading(tuple(columns), turned)


def _move_units_to_cells(stages: list[Field], stated: str | None, notes: Notes) -> str:
    """Give each cell its heading's unit, and return the unit of the times that have none."""
    units = [headings.split_unit(field.title)[1] for field in stages]
    default = stated or units[0] or "h"
    if not any(units):
        return default
    if not all(units):
        notes.say(f"stages that name no unit were read in {default}")
    for field, unit in zip(notes.through(stages), units, strict=True):
        if field.heading and headings.UNKNOWN_UNIT.search(field.title):
            raise InputError(
                f"{field.heading.place}: the unit of {field.label} is not one of s, min, h and d"
            )
        if headings.MINUTES_AND_SECONDS.search(field.title):
            field.cells = [
                cell._replace(text=re.sub(r"^(\d+):([0-5]\d)$", r"\1 min \2 s", cell.text))
                for cell in field.cells
            ]
        if unit:
            field.cells = [Cell(cell.text, cell.place, cell.exact, unit) for cell in field.cells]
            field.settings = {kind: cell._replace(unit=unit) for kind, cell in field.settings.items()}
    return default


def read_marked(
    rows: list[Row], unit: str, given: list[str], dialect: Dialect, options: ReadOptions, notes: Notes
) -> tuple[Recipe, Dialect]:
    """Names, batches, the given roles, then stages, under one header: the layout that needs no guess."""
    header, *body = [row for row in rows if filled(row)] or [[]]
    if len(header) < 3 + len(given) or not body or not set(given) <= COLUMN_OF.keys() - {"batches"}:
        raise InputError("a file marked 'read as written' needs names, batches and stages under a header")
    for row in body:
        if len(row) != len(header):
            raise InputError(f"{row[0].place}: {len(row)} cells under a header of {len(header)}")
    fields = fields_of(
        Labelled(header[0].text, header[1:], [row[0] for row in body], [row[1:] for row in body])
    )
    for field, role in zip(fields[1:], ["batches", *given], strict=False):
        field.settle(role, "the first line says so")
    figures = (cell for field in fields if not holds_text(field.role) for cell in field.cells)
    decimal = "," if any("," in cell.text for cell in figures) else "."
    recipe = read_fields(fields, False, dialect.delimiter, decimal, unit, options, notes)
    # The marked layout always has batches; the plain one need not.
    kept = tuple(pair for pair in _other_headings(fields) if pair != ("batches", "batches"))
    return recipe, replace(dialect, decimal=decimal, headings=kept)


def read_fields(
    fields: list[Field],
    turned: bool,
    delimiter: str,
    decimal: str | None,
    unit: str,
    options: ReadOptions,
    notes: Notes,
) -> Recipe:
    """The recipe of columns whose roles the format gives, unless the user gives others."""
    for field in stage_fields(fields):
        field.reason = "it holds times"
    roles.apply_given_roles(fields, options)
    roles.assign_roles(fields, replace(options, as_written=True), notes)
    stages = stages_in(fields, options)
    reader = TimeReader([cell for field in stages for cell in field.cells], notes, delimiter, decimal, unit)
    recipe = recipe_of(fields, stages, [field.title for field in stages], reader, options, notes)
    record_reading(fields, turned, notes)
    return recipe


def recipe_of(
    fields: list[Field],
    stages: list[Field],
    titles: list[str],
    reader: TimeReader,
    options: ReadOptions,
    notes: Notes,
) -> Recipe:
    size, width = len(stages[0].cells), len(stages)
    if size > MAX_BATCHES or width > MAX_STAGES:
        raise InputError(f"{size:,} products on {width:,} stages: {too_large()}")
    columns = _stage_names(stages, titles) if stages[0].heading else stage_names(width)
    labels = names_of(fields)
    names = _product_names(labels) if labels else list(map(letter_name, range(size)))
    batches = next((field.cells for field in fields if field.role == "batches"), None)
    further = read_further(fields, reader, options, notes)
    products = []
    rows = zip(*(field.cells for field in stages), strict=True)
    notes.progress(0.5)
    for index, (name, row) in enumerate(zip(notes.through(names, 1), rows, strict=True)):
        times = []
        try:
            for cell, column in zip(row, columns, strict=True):  # noqa: B007
                times.append(reader.time(cell))
            cell, column = batches[index] if batches else Cell("", ""), "batches"
            count = read_batches(cell.text)
        except InputError as error:
            raise InputError(f"{cell.place}, {quoted(name)} under {quoted(column)}: {error}") from None
        products.append(Product(name, tuple(times), count, **further[index]))
    reader.finish()
    optional = (field.cells for field in fields if field.role in COLUMN_OF and not holds_text(field.role))
    notes.first_empty = next((cell.place for cells in optional for cell in cells if not cell.text), "")
    return Recipe(columns, tuple(products), unit=reader.unit, clock=reader.clock, start=options.start)


def _check_label(cell: Cell) -> None:
    if cell.exact and (fault := fault_in(cell.text)):
        raise InputError(f"{cell.place}: {fault}")


def _stage_names(stages: list[Field], titles: list[str]) -> tuple[str, ...]:
    for at, (field, title) in enumerate(zip(stages, titles, strict=True)):
        assert field.heading
        _check_label(field.heading)
        if not title:
            value = [*filled(field.cells), field.heading][0]
            raise InputError(
                f"{value.place}: {quoted(value.text)} stands under no heading; name its stage, "
                "or look for a stray separator"
            )
        if title in titles[:at]:
            raise InputError(
                f"{field.heading.place}: two stages are called {quoted(title)}; rename one, "
                "or if they are parallel units, keep one and use --parallel"
            )
    return tuple(titles)


def _product_names(cells: Row) -> list[str]:
    seen: dict[str, Cell] = {}
    for cell in cells:
        _check_label(cell)
        if not cell.text:
            raise InputError(f"{cell.place}: the product has no name")
        if cell.text in seen:
            raise InputError(
                f"{seen[cell.text].place} and {cell.place} both name {quoted(cell.text)}; "
                "for several batches of one product, use a 'batches' column"
            )
        seen[cell.text] = cell
    return list(seen)
