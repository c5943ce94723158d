"""Edits: each makes a new recipe, and takes changeovers, rules and pins along."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import count
from typing import Any, TypeVar

from zwtui.engine.errors import InputError
from zwtui.engine.plant.names import letter_name
from zwtui.engine.plant.parts import RULES, Rule
from zwtui.engine.plant.recipe import MAX_BATCHES, MAX_STAGES, Recipe
from zwtui.engine.plant.sequences import fitted
from zwtui.engine.plant.stages import STAGES, Settings
from zwtui.engine.plant.tables import PRODUCTS, Changeover, Product
from zwtui.engine.plant.times import is_exact

_Item = TypeVar("_Item")
NEW_TIME = Fraction(1)


def blank_recipe() -> Recipe:
    return Recipe(("S1", "S2", "S3"), tuple(Product(name, (NEW_TIME,) * 3) for name in "AB"))


def _spliced(items: Sequence[_Item], start: int, stop: int, *new: _Item) -> tuple[_Item, ...]:
    return (*items[:start], *new, *items[stop:])


def moved(items: Sequence[_Item], source: int, target: int) -> tuple[_Item, ...]:
    return _spliced(_spliced(items, source, source + 1), target, target, items[source])


def _unused(make: Callable[[int], str], taken: Collection[str], start: int) -> str:
    return next(name for name in map(make, count(start)) if name not in taken)


def with_products(recipe: Recipe, products: Iterable[Product], renamed: Mapping[str, str] = {}) -> Recipe:
    """The recipe with these rows; whatever names a product or family that has gone goes too."""
    products = tuple(products)
    batches = {product.name: product.batches for product in products}
    known = {None, *batches}
    families = _families_now(recipe, products, renamed)
    changeovers, rules = recipe.changeovers, recipe.rules
    if renamed or any(was != now for was, now in families.items()):
        changeovers = tuple(
            Changeover(
                entry.previous and renamed.get(entry.previous, entry.previous),
                entry.following and renamed.get(entry.following, entry.following),
                entry.stage,
                entry.time,
                *(family and families[family] for family in entry.families),
            )
            for entry in changeovers
        )
        rules = tuple(
            replace(rule, names=tuple(renamed.get(name, name) for name in rule.names)) for rule in rules
        )
    pins = (fitted((renamed.get(name, name) for name in pin), batches) for pin in recipe.pins)
    return replace(
        recipe,
        products=products,
        changeovers=tuple(
            entry for entry in changeovers if known.issuperset(entry[:2]) and "" not in entry.families
        ),
        rules=tuple(rule for rule in rules if known.issuperset(rule.names)),
        pins=tuple(dict.fromkeys(pins)),
    )


def _families_now(recipe: Recipe, products: Sequence[Product], renamed: Mapping[str, str]) -> dict[str, str]:
    """Each family's name after an edit, empty if it has gone. All its members can take one new name."""
    family_of = {product.name: product.family for product in products}
    present, now = set(family_of.values()), {}
    for family, rows in recipe.families.items():
        taken = {family_of.get(renamed.get(name, name), "") for name in recipe.names_of(rows)}
        is_renamed = len(taken) == 1 and taken.isdisjoint(recipe.families)
        now[family] = family if family in present else taken.pop() if is_renamed else ""
    return now


def add_products(recipe: Recipe, row: int, number: int = 1, time: Fraction = NEW_TIME) -> Recipe:
    if len(recipe.products) + number > MAX_BATCHES:
        raise InputError(f"that would be over the limit of {MAX_BATCHES:,} products")
    taken = set(recipe.names)
    added = []
    for _ in range(number):
        name = _unused(letter_name, taken, len(taken))
        taken.add(name)
        added.append(Product(name, (time,) * len(recipe.stages)))
    return with_products(recipe, _spliced(recipe.products, row, row, *added))


def duplicate_product(recipe: Recipe, row: int) -> Recipe:
    name = recipe.names[row]
    copy = _unused(lambda number: f"{name}-{number}", recipe.row_of, 2)
    changeovers = []
    for entry in recipe.changeovers:
        changeovers.append(entry)
        if name in entry[:2]:
            previous, following = (copy if end == name else end for end in entry[:2])
            changeovers.append(entry._replace(previous=previous, following=following))
    products = _spliced(recipe.products, row + 1, row + 1, replace(recipe.products[row], name=copy))
    return replace(with_products(recipe, products), changeovers=tuple(changeovers))


def with_grid(recipe: Recipe, grid: Recipe) -> Recipe:
    """The grid of another recipe, keeping all else that still has its products and stages."""
    has_other_times = (
        recipe.has_transfer or recipe.changeovers or recipe.has_waits or recipe.has_due or recipe.has_ready
    )
    if grid.unit != recipe.unit and has_other_times:
        raise InputError(f"the table is in {grid.unit}, but the recipe's other times are in {recipe.unit}")
    is_as_wide = len(recipe.stages) == len(grid.stages)
    sources = [recipe.stages.index(stage) if stage in recipe.stages else None for stage in grid.stages]
    kept = _restaged(recipe, grid.stages, sources, lambda product: product.transfer if is_as_wide else ())
    given = {"batches", *(column.field for column in PRODUCTS.used(grid.products))}
    products = (
        replace(kept.products[kept.row_of[new.name]], **{field: getattr(new, field) for field in given})
        if new.name in kept.row_of
        else new
        for new in grid.products
    )
    kept = replace(
        kept,
        unit=grid.unit,
        clock=grid.clock,
        settings=grid.settings or kept.settings,
        start=grid.start or kept.start,
    )
    return with_products(kept, products)


def delete_product(recipe: Recipe, row: int) -> Recipe:
    return with_products(recipe, _spliced(recipe.products, row, row + 1))


def move_product(recipe: Recipe, row: int, target: int) -> Recipe:
    return replace(recipe, products=moved(recipe.products, row, target))


def rename_products(recipe: Recipe, names: Mapping[int, str]) -> Recipe:
    products = (
        replace(product, name=names[row]) if row in names else product
        for row, product in enumerate(recipe.products)
    )
    return with_products(recipe, products, {recipe.names[row]: name for row, name in names.items()})


def _restaged(
    recipe: Recipe,
    stages: Sequence[str],
    sources: Sequence[int | None],
    transfer_of: Callable[[Product], tuple[Fraction, ...]],
    time: Fraction = NEW_TIME,
) -> Recipe:
    """Each stage takes the times, settings and waits of its source; None is a new stage, of this time."""

    def taken(items: Sequence[_Item], new: _Item) -> tuple[_Item, ...]:
        return tuple(new if source is None or not items else items[source] for source in sources)

    # Nothing waits after the last stage.
    *settings, last = taken(recipe.settings, Settings())
    last = replace(last, **{each.field: each.default for each in STAGES.columns if each.not_at_last_stage})
    products = tuple(
        replace(
            product,
            times=taken(product.times, time),
            transfer=transfer_of(product),
            waits=(*taken(product.waits, None)[:-1], None),
        )
        for product in recipe.products
    )
    known = {None, *stages}
    return replace(
        recipe,
        stages=tuple(stages),
        products=products,
        settings=(*settings, last),
        changeovers=tuple(entry for entry in recipe.changeovers if entry.stage in known),
    )


def _insert_stages(
    recipe: Recipe, at: int, names: Sequence[str], source: int | None, time: Fraction = NEW_TIME
) -> Recipe:
    # Charging stays first and emptying last; the new moves take no time.
    move, moves = max(at, 1), [Fraction(0)] * len(names)
    return _restaged(
        recipe,
        _spliced(recipe.stages, at, at, *names),
        _spliced(range(len(recipe.stages)), at, at, *[source] * len(names)),
        lambda product: product.transfer and _spliced(product.transfer, move, move, *moves),
        time,
    )


def add_stages(recipe: Recipe, at: int, number: int = 1, time: Fraction = NEW_TIME) -> Recipe:
    if len(recipe.stages) + number > MAX_STAGES:
        raise InputError(f"that would be over the limit of {MAX_STAGES} stages")
    taken = list(recipe.stages)
    for _ in range(number):
        taken.append(_unused("S{}".format, taken, len(taken) + 1))
    return _insert_stages(recipe, at, taken[len(recipe.stages) :], None, time)


def duplicate_stage(recipe: Recipe, stage: int) -> Recipe:
    name = recipe.stages[stage]
    copy = _unused(lambda number: f"{name}-{number}", recipe.stages, 2)
    changeovers = []
    for entry in recipe.changeovers:
        changeovers += [entry, entry._replace(stage=copy)] if entry.stage == name else [entry]
    grown = _insert_stages(recipe, stage + 1, [copy], stage)
    return replace(grown, changeovers=tuple(changeovers))


def delete_stage(recipe: Recipe, stage: int) -> Recipe:
    if len(recipe.stages) == 1:
        raise InputError("a recipe needs at least one stage")
    move = max(stage, 1)
    return _restaged(
        recipe,
        _spliced(recipe.stages, stage, stage + 1),
        _spliced(range(len(recipe.stages)), stage, stage + 1),
        lambda product: _spliced(product.transfer, move, move + 1),
    )


def move_stage(recipe: Recipe, stage: int, target: int) -> Recipe:
    sources = moved(range(len(recipe.stages)), stage, target)
    return _restaged(recipe, moved(recipe.stages, stage, target), sources, lambda product: product.transfer)


def set_stages(recipe: Recipe, **changes: Mapping[int, Any]) -> Recipe:
    """Each keyword is a field of the stages' table, with its new values by stage."""
    settings = [recipe.settings_of(stage) for stage in range(len(recipe.stages))]
    for field, by_stage in changes.items():
        for stage, value in by_stage.items():
            settings[stage] = replace(settings[stage], **{field: value})
    return replace(recipe, settings=tuple(settings))


def rename_stages(recipe: Recipe, names: Mapping[int, str]) -> Recipe:
    renamed = {stage: names.get(index, stage) for index, stage in enumerate(recipe.stages)}
    changeovers = tuple(
        entry._replace(stage=entry.stage and renamed[entry.stage]) for entry in recipe.changeovers
    )
    return replace(recipe, stages=tuple(renamed.values()), changeovers=changeovers)


def add_rule(recipe: Recipe, rule: Rule) -> Recipe:
    """Switch a rule on. Where only one of its kind can hold, as for first, an earlier one is switched off."""
    others = (
        replace(other, enabled=False) if other.kind == rule.kind and RULES[rule.kind].sole else other
        for other in recipe.rules
        if (other.kind, other.names) != (rule.kind, rule.names)
    )
    return replace(recipe, rules=(*others, replace(rule, enabled=True)))


def remove_rule(recipe: Recipe, rule: Rule) -> Recipe:
    return replace(recipe, rules=tuple(other for other in recipe.rules if other != rule))


def switch_rule(recipe: Recipe, rule: Rule) -> Recipe:
    if not rule.enabled:
        return add_rule(recipe, rule)
    return replace(recipe, rules=(*remove_rule(recipe, rule).rules, replace(rule, enabled=False)))


def in_unit(recipe: Recipe, unit: str) -> Recipe:
    """The same numbers under another unit's name."""
    renamed = replace(recipe, unit=unit, clock=False)
    if not is_exact(Fraction(1, recipe.scale), unit):
        raise InputError(f"times written as h:mm would not be exact as numbers of {unit}")
    return renamed


def beyond_the_grid(recipe: Recipe) -> list[str]:
    """The kinds of things in a recipe that a table with a row a product does not hold."""
    parts = {
        "changeovers": recipe.changeovers,
        "transfer times": recipe.has_transfer,
        "stage settings": recipe.settings,
        "wait limits": any(product.waits for product in recipe.products),
        "rules": recipe.rules,
        "pins": recipe.pins,
        "a title": recipe.title,
        "a start date": recipe.start,
    }
    return [name for name, present in parts.items() if present]


def grid_only(recipe: Recipe) -> Recipe:
    products = tuple(replace(product, transfer=(), waits=()) for product in recipe.products)
    has_dates = any(
        isinstance(moment, date) for product in products for moment in (product.due, product.ready)
    )
    return Recipe(
        recipe.stages,
        products,
        unit=recipe.unit,
        clock=recipe.clock,
        start=recipe.start if has_dates else None,
    )


def transposed(recipe: Recipe) -> Recipe:
    """Products as stages and stages as products, for a table that was read the wrong way round."""
    has_columns = any(
        product != Product(product.name, product.times, product.batches)
        for product in grid_only(recipe).products
    )
    parts = (["batch counts"] if recipe.has_batches else []) + (["further columns"] if has_columns else [])
    parts += [part for part in beyond_the_grid(recipe) if part not in ("pins", "a title", "a start date")]
    if parts:
        raise InputError(f"cannot transpose a recipe with {' and '.join(parts)}")
    names, stages = recipe.stages, recipe.names
    if all(name == f"S{k}" for k, name in enumerate(names, 1)) and all(
        name == letter_name(row) for row, name in enumerate(stages)
    ):
        names, stages = tuple(map(letter_name, range(len(names)))), stage_names(len(stages))
    columns = zip(*(product.times for product in recipe.products), strict=True)
    return replace(recipe, stages=stages, products=tuple(map(Product, names, columns)), pins=())


def stage_names(number: int) -> tuple[str, ...]:
    return tuple(f"S{k + 1}" for k in range(number))
