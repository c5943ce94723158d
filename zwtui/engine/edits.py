"""Edits: each makes a new recipe, and takes changeovers, rules and pins along."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import TypeVar

from zwtui.engine.errors import InputError
from zwtui.engine.names import letter_name
from zwtui.engine.recipe import MAX_BATCHES, MAX_STAGES, Changeover, Product, Recipe, Rule
from zwtui.engine.sequences import fitted
from zwtui.engine.times import is_exact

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
    """The recipe with these rows; whatever names a product that has gone goes too."""
    products = tuple(products)
    batches = {product.name: product.batches for product in products}
    changeovers, rules = recipe.changeovers, recipe.rules
    if renamed:
        changeovers = tuple(
            Changeover(previous and renamed.get(previous, previous), to and renamed.get(to, to), stage, time)
            for previous, to, stage, time in changeovers
        )
        rules = tuple(
            replace(
                rule,
                product=renamed.get(rule.product, rule.product),
                following=rule.following and renamed.get(rule.following, rule.following),
            )
            for rule in rules
        )
    known = {None, *batches}
    pins = (fitted((renamed.get(name, name) for name in pin), batches) for pin in recipe.pins)
    return replace(
        recipe,
        products=products,
        changeovers=tuple(entry for entry in changeovers if known.issuperset(entry[:2])),
        rules=tuple(rule for rule in rules if known.issuperset(rule.names)),
        pins=tuple(dict.fromkeys(pins)),
    )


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
    transfer = {old.name: old.transfer for old in recipe.products if len(recipe.stages) == len(grid.stages)}
    products = tuple(replace(product, transfer=transfer.get(product.name, ())) for product in grid.products)
    if grid.unit != recipe.unit and (recipe.has_transfer or recipe.changeovers):
        raise InputError(
            f"the table is in {grid.unit}, but the changeover and transfer times are in {recipe.unit}"
        )
    bare = (Product(product.name, recipe.products[0].times, product.batches) for product in products)
    return replace(
        _with_stages(with_products(recipe, bare), grid.stages, products), unit=grid.unit, clock=grid.clock
    )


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


def _with_stages(recipe: Recipe, stages: Sequence[str], products: Iterable[Product]) -> Recipe:
    known = {None, *stages}
    changeovers = tuple(entry for entry in recipe.changeovers if entry.stage in known)
    return replace(recipe, stages=tuple(stages), products=tuple(products), changeovers=changeovers)


def _insert_stages(
    recipe: Recipe, at: int, names: Sequence[str], time_of: Callable[[Product], Fraction]
) -> Recipe:
    # Charging stays first and emptying last; the new moves take no time.
    move = max(at, 1)
    products = (
        replace(
            product,
            times=_spliced(product.times, at, at, *[time_of(product)] * len(names)),
            transfer=product.transfer and _spliced(product.transfer, move, move, *[Fraction(0)] * len(names)),
        )
        for product in recipe.products
    )
    return _with_stages(recipe, _spliced(recipe.stages, at, at, *names), products)


def add_stages(recipe: Recipe, at: int, number: int = 1, time: Fraction = NEW_TIME) -> Recipe:
    if len(recipe.stages) + number > MAX_STAGES:
        raise InputError(f"that would be over the limit of {MAX_STAGES} stages")
    taken = list(recipe.stages)
    for _ in range(number):
        taken.append(_unused("S{}".format, taken, len(taken) + 1))
    return _insert_stages(recipe, at, taken[len(recipe.stages) :], lambda product: time)


def duplicate_stage(recipe: Recipe, stage: int) -> Recipe:
    name = recipe.stages[stage]
    copy = _unused(lambda number: f"{name}-{number}", recipe.stages, 2)
    changeovers = []
    for entry in recipe.changeovers:
        changeovers += [entry, entry._replace(stage=copy)] if entry.stage == name else [entry]
    grown = _insert_stages(recipe, stage + 1, [copy], lambda product: product.times[stage])
    return replace(grown, changeovers=tuple(changeovers))


def delete_stage(recipe: Recipe, stage: int) -> Recipe:
    if len(recipe.stages) == 1:
        raise InputError("a recipe needs at least one stage")
    move = max(stage, 1)
    products = (
        replace(
            product,
            times=_spliced(product.times, stage, stage + 1),
            transfer=_spliced(product.transfer, move, move + 1),
        )
        for product in recipe.products
    )
    return _with_stages(recipe, _spliced(recipe.stages, stage, stage + 1), products)


def move_stage(recipe: Recipe, stage: int, target: int) -> Recipe:
    products = (replace(product, times=moved(product.times, stage, target)) for product in recipe.products)
    return _with_stages(recipe, moved(recipe.stages, stage, target), products)


def rename_stages(recipe: Recipe, names: Mapping[int, str]) -> Recipe:
    renamed = {stage: names.get(index, stage) for index, stage in enumerate(recipe.stages)}
    changeovers = tuple(
        entry._replace(stage=entry.stage and renamed[entry.stage]) for entry in recipe.changeovers
    )
    return replace(recipe, stages=tuple(renamed.values()), changeovers=changeovers)


def set_changeovers(recipe: Recipe, stage: str | None, times: Mapping[tuple[str, str], Fraction]) -> Recipe:
    """Set pairs on one stage or all, and drop the entries that no longer have any effect."""
    kept = [
        entry
        for entry in recipe.changeovers
        if (entry.previous, entry.following) not in times or stage not in (None, entry.stage)
    ]
    # A zero is worth an entry only where it overrides something.
    named = {entry[:2] for entry in kept}
    added = [
        Changeover(previous, following, stage, time)
        for (previous, following), time in times.items()
        if time or named & {(previous, following), (previous, None), (None, following), (None, None)}
    ]
    return replace(recipe, changeovers=(*kept, *added))


def add_rule(recipe: Recipe, rule: Rule) -> Recipe:
    """Switch a rule on. Only one product can be first, or last, so an earlier such rule is switched off."""
    others = (
        replace(other, enabled=False) if other.kind == rule.kind and rule.following is None else other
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
    """The kinds of things in a recipe that a table of times and batches does not hold."""
    parts = {
        "changeovers": recipe.changeovers,
        "transfer times": recipe.has_transfer,
        "rules": recipe.rules,
        "pins": recipe.pins,
        "a title": recipe.title,
    }
    return [name for name, present in parts.items() if present]


def grid_only(recipe: Recipe) -> Recipe:
    products = tuple(replace(product, transfer=()) for product in recipe.products)
    return Recipe(recipe.stages, products, recipe.unit, clock=recipe.clock)


def transposed(recipe: Recipe) -> Recipe:
    """Products as stages and stages as products, for a table that was read the wrong way round."""
    parts = ["batch counts"] * recipe.has_batches + beyond_the_grid(replace(recipe, pins=(), title=""))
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
