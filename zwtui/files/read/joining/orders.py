"""A sheet of orders: a column whose values are product names, and what stands beside it."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import log
from statistics import median
from typing import Any

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant import edits
from zwtui.engine.plant.dates import instant, parse_date
from zwtui.engine.plant.names import counted, quoted
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.tables import ORDERS, Order
from zwtui.files.document import Notes, ReadOptions, listed
from zwtui.files.read.joining.context import PlantNames, SheetReader
from zwtui.files.read.joining.listing import (
    Listing,
    figures_of,
    folded,
    holds_dates,
    holds_figures,
    is_distinct,
    mostly,
    tag_of,
    texts_of,
)
from zwtui.files.read.tables import headings
from zwtui.files.read.tables.cells import Field, filled, is_numbering
from zwtui.files.read.tables.headings import means
from zwtui.files.read.tables.roles import field_named

ROLES = ("order", "product", "quantity", "batches", "due", "weight", "ready")
_TERMS = ("due", "weight", "ready")
_QUANTITY = r"(?:.* )?(?:qty|quantity|demand|volume|amount)(?: .*)?"
_NO_QUANTITY = re.compile(r"price|cost|value|stock|done|[€$£%]|\b(?:eur|usd|gbp)\b", re.IGNORECASE)
_IN_BASE_UNITS: dict[str, tuple[str, Fraction | int]] = {
    "g": ("kg", Fraction(1, 1000)),
    "kg": ("kg", 1),
    "t": ("kg", 1000),
    "ml": ("l", Fraction(1, 1000)),
    "l": ("l", 1),
    "hl": ("l", 100),
    "m3": ("l", 1000),
    "m³": ("l", 1000),
}
_FEW_BATCHES = 20
_FAR = 100
"""Tonnes read as kg are out by 1,000, which this still shows for an order of a few batches."""


def fit(listing: Listing, names: PlantNames) -> int:
    """How many of an order's columns it has beside the products. A list of products alone has none."""
    if listing.columns_naming(names.places):
        return 0
    columns = columns_in(listing, names, ReadOptions())[0]
    if "product" not in columns:
        return 0
    return len(columns.keys() - {"product", "order"}) + (not is_distinct(columns["product"]))


def are_surely_orders(listing: Listing, names: PlantNames) -> bool:
    """Stricter than `fit`, as another table of times for the same products has figures beside them too."""
    if not listing.body or not fit(listing, names):
        return False
    columns = columns_in(listing, names, ReadOptions())[0]
    others = [each for each in listing.fields if each not in columns.values() and holds_figures(each)]
    is_dated = "due" in columns and holds_dates(columns["due"])
    return (is_dated and "order" in columns) or all(_NO_QUANTITY.search(each.title) for each in others)


def columns_in(
    listing: Listing, names: PlantNames, options: ReadOptions, least: float = 0.5
) -> tuple[dict[str, Field], list[str]]:
    """The columns by role, and the roles that rest on little."""
    found: dict[str, Field] = {}
    for role, heading in options.columns:
        if role in ROLES:
            with suppress(InputError):
                found[role] = field_named(heading, listing.fields)
    ignored = set(map(folded, options.ignore))
    naming = listing.columns_naming(names.products, least)
    if not least:
        naming = naming or [each for each in listing.fields if means(headings.PRODUCT, each.title)]
    if "product" not in found and not naming:
        return {}, []
    product = found.setdefault("product", next(iter(naming), listing.fields[0]))
    beside = {product, *listing.columns_naming(names.products)}

    def free() -> list[Field]:
        taken = {*beside, *found.values()}
        return [each for each in listing.fields if each not in taken and folded(each.title) not in ignored]

    for column in free():
        if headed := _role_by_heading(column):
            found.setdefault(headed, column)
    numbers = [column for column in free() if _numbers_orders(column)]
    if numbers and "order" not in found:
        found["order"] = max(
            numbers, key=lambda each: (means(headings.IDENTIFIER, each.title), is_distinct(each))
        )
    doubted = []
    dated = [column for column in free() if holds_dates(column) and _may_be_due(column, options)]
    if dated and "due" not in found:
        found["due"] = max(dated, key=_last_day)
        doubted += ["due"] if len(dated) > 1 else []
    if not found.keys() & {"quantity", "batches"} and (amounts := list(filter(_may_be_amount, free()))):
        role, column, is_sure = _amount_among(amounts, names)
        found[role] = column
        doubted += [] if is_sure else [role]
    return {role: found[role] for role in ROLES if role in found}, doubted


def _role_by_heading(column: Field) -> str | None:
    """Cells that cannot be read under such a heading must be an error, and not a column left out."""
    if not mostly(column, lambda text: re.search(r"\d", text)):
        return None
    if (hint := headings.hint_in(column.title)) and hint.role in _TERMS:
        # A priority may count up or down, and a weight may be a mass.
        is_clear = hint.role == "ready" or (hint.is_taken and not hint.names_stages) or holds_dates(column)
        return hint.role if is_clear else None
    if holds_dates(column) or _NO_QUANTITY.search(column.title):
        return None
    if means(headings.BATCHES, column.title):
        return "batches"
    return "quantity" if means(_QUANTITY, column.title) else None


def _numbers_orders(column: Field) -> bool:
    """Codes of one shape, such as SO-4101, most of them different; or whole numbers that run on."""
    texts = texts_of(column)
    if len(texts) < len(column.cells) or holds_dates(column) or tag_of(column):
        return False
    if means(headings.IDENTIFIER, column.title):
        return True
    if 2 * len(set(texts)) <= len(texts):
        return False
    if not holds_figures(column):
        return mostly(column, lambda text: re.search(r"\d", text) and len(text.split()) < 3)
    figures = figures_of(column)
    runs_on = len(figures) > 1 and max(figures) - min(figures) < min(figures) / 10
    is_round = all(figure % 10 == 0 for figure in figures)
    return (len(texts) > 2 and is_numbering(column.cells, codes=True)) or (runs_on and not is_round)


def _last_day(column: Field) -> float:
    """Roughly, as a number of days: an order of day and month that is unclear counts as day first."""
    days = [0]
    for text in texts_of(column)[:20]:
        with suppress(InputError):
            days.append(instant(parse_date(text, None if text[4:5] in "-/." else True)).toordinal())
    return max(days)


def _may_be_due(column: Field, options: ReadOptions) -> bool:
    """Dates that all lie before the start say when the orders came in."""
    return options.start is None or not 0 < _last_day(column) < options.start.toordinal()


def _may_be_amount(column: Field) -> bool:
    hint = headings.hint_in(column.title)
    is_other = (
        _NO_QUANTITY.search(column.title)
        or (hint and hint.role and not hint.names_stages)
        or headings.split_unit(column.title)[1]
        or means(headings.TIME, column.title)
        or means(headings.IDENTIFIER, column.title)
        or any(cell.is_amount or ":" in cell.text for cell in column.cells)
    )
    return not is_other and holds_figures(column) and any(figures_of(column))


def _amount_among(columns: list[Field], names: PlantNames) -> tuple[str, Field, bool]:
    """The role and the column of how much is ordered, and whether that is sure."""
    tags = set(map(tag_of, names.columns)) | _IN_BASE_UNITS.keys()
    if tagged := [column for column in columns if tag_of(column) and tag_of(column) in tags]:
        return "quantity", tagged[0], len(tagged) == 1
    sizes = [float(product.size) for product in names.recipe.products if product.size]

    def usual(column: Field) -> float:
        return median(filter(None, figures_of(column)))

    column = min(columns, key=lambda each: abs(log(usual(each) / median(sizes))) if sizes else -usual(each))
    is_few = all(figure.is_integer() and figure <= _FEW_BATCHES for figure in figures_of(column))
    if is_few and not (sizes and median(sizes) <= _FEW_BATCHES):
        return "batches", column, False
    return "quantity", column, len(columns) == 1 and bool(sizes)


def size_column(quantity: Field, names: PlantNames, doubted: set[str]) -> Field | None:
    """The products' column of what a batch holds: in the quantities' unit, or figures that are no times."""
    figures = [each for each in names.columns if holds_figures(each) and each not in names.groupings]
    base = _IN_BASE_UNITS.get(tag_of(quantity), (tag_of(quantity),))[0]
    alike = [
        each for each in figures if base and _IN_BASE_UNITS.get(tag_of(each), (tag_of(each),))[0] == base
    ]
    odd = [each for each in figures if each.title in doubted and not _NO_QUANTITY.search(each.title)]
    usual = median(list(filter(None, figures_of(quantity))) or [1])

    def distance(column: Field) -> float:
        return abs(log(median(list(filter(None, figures_of(column))) or [1e-9]) / usual))

    return min(alike or [each for each in odd if distance(each) < log(20)], key=distance, default=None)


def read(sheet: SheetReader, recipe: Recipe, size: Field | None) -> list[Order]:
    """`size` is the products' column of sizes, whose heading may have another unit than the quantities."""
    columns, doubted = columns_in(sheet.listing, sheet.names, sheet.options, least=0)
    if "product" not in columns:
        raise InputError("no column holds names of the plant's products; --column product=HEADING says which")
    for role in doubted:
        sheet.notes.doubt(
            f"{columns[role].label} was read as {role}; --column {role}=HEADING takes another column, "
            f"and --ignore {columns[role].flag_name} none"
        )
    products = [sheet.names.products.name_in(cell) for cell in columns["product"].cells]
    sheet.used[columns["product"]] = "product"
    for row in sheet.listing.body:
        if means(headings.TOTAL, (first := filled(row)[0]).text):
            sheet.notes.doubt(f"{quoted(first.text)} ({first.place}) was read as an order; delete a sum")
    names = _order_names(columns.get("order"), len(products))
    if "order" in columns:
        sheet.used[columns["order"]] = "order"
    given: list[dict[str, Any]] = [{} for _ in products]
    for role in (role for role in ("batches", *_TERMS) if role in columns):
        for line, value in sheet.values(columns[role], ORDERS.by_key[role]).items():
            given[line][role] = value
    if "quantity" in columns:
        _add_quantities(sheet, columns["quantity"], size, given)
    orders = []
    for cell, product, name, terms in zip(columns["product"].cells, products, names, given, strict=True):
        if "quantity" in terms and "batches" in terms:
            del terms["batches" if recipe.products[recipe.product_index[product]].size else "quantity"]
        with at(cell.place):
            if columns.keys() & {"quantity", "batches"} and not terms.keys() & {"quantity", "batches"}:
                raise InputError("the order does not say how much; type that, or 0 to leave it out")
            orders.append(Order(product, name, **terms))
    return orders


def _add_quantities(
    sheet: SheetReader, column: Field, size: Field | None, given: list[dict[str, Any]]
) -> None:
    """An order of nothing has 0 batches."""
    zeros = {line for line, cell in enumerate(column.cells) if re.fullmatch(r"0+(?:[.,]0*)?", cell.text)}
    cells = [cell._replace(text="") if line in zeros else cell for line, cell in enumerate(column.cells)]
    values = sheet.values(rest := replace(column, cells=cells), ORDERS.by_key["quantity"])
    sheet.used[column] = sheet.used.pop(rest)
    factor, own, other = Fraction(1), tag_of(column), tag_of(size) if size else ""
    if own and other and own != other:
        (base, up), (other_base, down) = (_IN_BASE_UNITS.get(tag, (tag, 1)) for tag in (own, other))
        if base == other_base:
            factor = Fraction(up) / Fraction(down)
            sheet.notes.say(f"quantities in {own} were converted to {other}")
        else:
            sheet.notes.doubt(f"the quantities are in {own} and the sizes in {other}, but were read alike")
    for line, quantity in values.items():
        given[line]["quantity"] = quantity * factor
    for line in zeros:
        given[line]["batches"] = 0


def _order_names(column: Field | None, count: int) -> list[str]:
    """The lines of one order are numbered, as in SO-7/1 and SO-7/2."""
    texts = [cell.text for cell in column.cells] if column else [""] * count
    uses, seen, names = Counter(texts), Counter[str](), []
    for text in texts:
        seen[text] += 1
        names.append(f"{text}/{seen[text]}" if text and uses[text] > 1 else text)
    return names


def as_product_terms(orders: list[Order], recipe: Recipe) -> Recipe | None:
    """The recipe with these due dates and so on as its products' own, if each is listed once with no more."""
    by_product = {order.product: order for order in orders}
    is_bare = not any(order.name or order.quantity or order.batches is not None for order in orders)
    if recipe.orders or not is_bare or not len(orders) == len(by_product) == len(recipe.products):
        return None
    products = []
    for product in recipe.products:
        terms = {key: getattr(by_product[product.name], key) for key in _TERMS}
        products.append(replace(product, **{key: value for key, value in terms.items() if value is not None}))
    return edits.with_products(recipe, products)


def doubt_the_sizes(recipe: Recipe, notes: Notes) -> None:
    unsized, odd = {}, []
    for name, order in zip(recipe.names, recipe.orders, strict=False):
        product = recipe.products[recipe.product_index[order.product]]
        if order.quantity and not (product.size or product.has_rates):
            unsized[quoted(product.name)] = True
        elif order.quantity and product.size and not 1 / _FAR < order.quantity / product.size < _FAR:
            odd.append(f"{quoted(name)} ({float(order.quantity):g} to a batch of {float(product.size):g})")
    if unsized:
        notes.doubt(f"there is no batch size for {listed([*unsized])}, so each of their orders is one batch")
    if odd:
        notes.doubt(
            f"the quantity is far from the batch size for {listed(odd)}; "
            "if it is in another unit, such as t for kg, type it in that of the sizes"
        )


def summary(orders: list[Order]) -> str:
    return f"{counted(len(orders), 'order')} of {counted(len({each.product for each in orders}), 'product')}"
