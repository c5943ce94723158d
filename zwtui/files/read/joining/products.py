"""The sheet of products: read as any table is, with what the other sheets tell of its columns."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from zwtui.engine.errors import InputError
from zwtui.engine.plant import edits
from zwtui.engine.plant.names import counted, quoted
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.steps import Rate, mapped
from zwtui.engine.plant.tables import PRODUCTS, Product
from zwtui.engine.plant.times import convert, settle
from zwtui.files.document import LEFT_OUT, Dialect, Notes, ReadOptions, listed
from zwtui.files.read.joining.listing import Listing, SheetSource, folded, is_distinct, mostly
from zwtui.files.read.tables.cells import Field
from zwtui.files.read.tables.headings import split_unit
from zwtui.files.read.tables.recipe_table import read_rows


def read(sheet: SheetSource, options: ReadOptions, unit: str | None, heard: Notes) -> tuple[Recipe, Notes]:
    """Times that name no unit are in `unit`, if that is given. An empty one skips its stage."""
    notes = Notes(on_progress=heard.progress)
    if unit is None:
        recipe = sheet.recipe(options, notes)
    else:
        rows = [[cell._replace(unit=unit) for cell in row] for row in sheet.rows(notes, None)]
        recipe = read_rows(rows, Dialect(sheet.delimiter), options, notes, sheet.name)[0]
    if recipe.routing == options.routing == "free":
        notes.say("a product skips a stage where it has no time, so the routing is free")
    return recipe, notes


def own_options(own: Listing, others: Sequence[Listing], options: ReadOptions) -> ReadOptions:
    """Without the columns that only another sheet has, and with the products' codes kept from the stages."""
    theirs = {name for other in others for name in _headings(other)} - _headings(own)
    columns = [
        (role, heading)
        for role, heading in options.columns
        if folded(heading) not in theirs and role not in ("order", "quantity")
    ]
    if not (options.stages or options.columns):
        columns += [(LEFT_OUT, column.title) for column in _codes(own, others)]
    ignore = tuple(name for name in options.ignore if folded(name) not in theirs)
    return replace(options, columns=tuple(columns), ignore=ignore, sheet=None)


def _headings(listing: Listing) -> set[str]:
    return {folded(name) for each in listing.fields for name in (each.title, split_unit(each.title)[0])}


def _codes(own: Listing, others: Sequence[Listing]) -> list[Field]:
    """Columns before the names, such as 10-200 or 4711, whose values another sheet uses to name products."""
    names = [
        each for each in own.fields if is_distinct(each) and mostly(each, lambda text: text[0].isalpha())
    ]
    return [
        column
        for column in (own.fields[: names[0].number - 1] if names else [])
        if column.title
        and is_distinct(column)
        and all(len(cell.text) > 3 for cell in column.cells)
        and any(other.columns_naming({folded(cell.text) for cell in column.cells}, 0.2) for other in others)
    ]


def not_surely_stages(notes: Notes) -> set[str]:
    """The headings of columns that were left out or doubted, or lack the unit that most stages have."""
    columns = notes.reading.columns if notes.reading else ()
    stages = [column for column in columns if column.role == "stage"]
    bare = [column for column in stages if not split_unit(column.heading)[1]]
    return {
        column.heading
        for column in columns
        if column.role == LEFT_OUT
        or (column in bare and 2 * len(bare) < len(stages))
        or (column in stages and any(quoted(column.heading) in doubt for doubt in notes.doubts))
    }


def with_new_products(plant: Recipe, table: Recipe, notes: Notes) -> Recipe:
    """The plant keeps its stages and unit, and a product what the table has no column for."""
    theirs = list(map(folded, table.stages))
    if sorted(theirs) != sorted(map(folded, plant.stages)):
        raise InputError(
            f"its stages are {listed(list(table.stages))}, but the plant's are {listed(list(plant.stages))}"
        )
    unstated = [column.field for column in PRODUCTS.columns if column not in PRODUCTS.used(table.products)]
    products = []
    for product in table.products:
        product = _converted(product, table.unit, plant.unit)
        kept: dict[str, Any] = {
            "times": tuple(product.times[theirs.index(folded(each))] for each in plant.stages)
        }
        if product.name in plant.product_index:
            old = plant.products[plant.product_index[product.name]]
            kept |= {field: getattr(old, field) for field in unstated}
        products.append(replace(product, **kept))
    gone = [name for name in plant.product_names if name not in table.product_index]
    if lost := [order for order in plant.orders if order.product in gone]:
        notes.doubt(f"{counted(len(lost), 'order')} went with their products")
    if gone:
        notes.say(f"it lacks {listed(list(map(quoted, gone)))}, which the plant therefore loses")
    return edits.with_products(plant, products)


def _converted(product: Product, source: str, unit: str) -> Product:
    def changed(value: Any) -> Any:
        if isinstance(value, Rate):
            return replace(value, fixed=changed(value.fixed))
        return settle(convert(value, source, unit), unit) if isinstance(value, Fraction) else value

    if source == unit:
        return product
    times = tuple(mapped(step, changed) for step in product.times)
    return replace(product, times=times, due=changed(product.due), ready=changed(product.ready))
