"""Putting new orders on a plant that has a past: its started batches, `now`, plan and rules."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from zwtui.engine.plant import edits
from zwtui.engine.plant.dates import format_date, instant, time_from
from zwtui.engine.plant.names import counted, quoted
from zwtui.engine.plant.orders import order_names
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.tables import Order, Started
from zwtui.files.document import Notes, listed


def moved_on(recipe: Recipe, start: datetime | None, notes: Notes) -> Recipe:
    """The plant from another start. A later one begins a new week, with nothing started and no `now`."""
    if start is None or start == recipe.start:
        return recipe
    if recipe.start is None or start < recipe.start or not (recipe.started or recipe.now is not None):
        return replace(recipe, start=start)
    begins = time_from(recipe.start, start, recipe.unit)
    busy = [
        quoted(batch.name)
        for batch, visits in zip(recipe.started, recipe.calendar.visits, strict=True)
        if any(visit and visit.out > begins for visit in visits)
    ]
    gone = (
        f"{counted(len(recipe.started), 'started batch')} and `now` were" if recipe.started else "`now` was"
    )
    notes.say(f"the start is later than the plant's own, so its {gone} dropped")
    if busy:
        notes.doubt(f"{listed(busy)} would still be in the plant then; --down keeps the units clear")
    return edits.revised(recipe, start=start, started=(), now=None)


def with_new_orders(recipe: Recipe, orders: Sequence[Order], notes: Notes) -> Recipe:
    """An order of the same name and product is the same order, and keeps its started batches and rules."""
    new = dict(zip(order_names(orders, recipe.product_names), orders, strict=True))
    staying = {
        name
        for name, product in zip(recipe.names, recipe.product_of, strict=True)
        if name in new and new[name].product == recipe.product_names[product]
    }
    started, unfinished = _still_started(recipe, staying)
    kept = [
        Order(recipe.product_names[recipe.product_of[recipe.row_of[name]]], name, batches)
        for name, batches in unfinished.items()
    ]
    is_same = len(staying) == len(new) == len(recipe.names)
    cleared = replace(recipe, plan=(), pins=(), started=started) if not is_same else recipe
    sources = [recipe.row_of[name] if name in staying else None for name in new]
    changed = edits.with_orders(
        cleared, [*orders, *kept], [*sources, *(recipe.row_of[name] for name in unfinished)]
    )
    _tell(recipe, changed, len(staying), list(unfinished), notes)
    return changed


def _still_started(recipe: Recipe, staying: set[str]) -> tuple[tuple[Started, ...], Counter[str]]:
    """The started batches that still count, and by name those of orders that have gone but are not done."""
    started, unfinished = [], Counter[str]()
    for batch, visits in zip(recipe.started, recipe.calendar.visits if recipe.started else (), strict=True):
        is_under_way = any(visit and visit.out > recipe.calendar.now for visit in visits)
        if is_under_way and batch.name not in staying:
            unfinished[batch.name] += 1
        if is_under_way or batch.name in staying:
            started.append(batch)
    return tuple(started), unfinished


def _tell(old: Recipe, new: Recipe, staying: int, unfinished: list[str], notes: Notes) -> None:
    counts = {
        "finished batch": len(old.started) - len(new.started),
        "rule": len(old.rules) - len(new.rules),
        "pin": len(old.pins) - len(new.pins),
    }
    dropped = [counted(count, noun) for noun, count in counts.items() if count]
    dropped += ["the plan"] if old.plan and not new.plan else []
    said = []
    if old.orders:
        said.append(f"they replace the plant's {len(old.orders):,}, of which {staying:,} are among them")
    if dropped:
        said.append(f"dropped {', '.join(dropped)}")
    if new.started:
        said.append(f"kept {counted(len(new.started), 'started batch')}")
    if unfinished:
        said.append(f"kept {listed(list(map(quoted, unfinished)))} for what is still in the plant")
    if said:
        notes.say("; ".join(said))


def is_another_week(old: Recipe, new: Recipe) -> bool:
    """Whether the new orders seem to be for a later time than the start: all due after all the old ones."""
    was, now = (
        [instant(order.due) for order in each.orders if isinstance(order.due, date)] for each in (old, new)
    )
    return bool(was and now) and min(now) > max(was)


def likely_start(recipe: Recipe) -> datetime:
    """When the plant opens on the Monday before its first due date, or else on that of this week."""
    first = min(
        (instant(row.due) for row in recipe.rows if isinstance(row.due, date)), default=datetime.now()
    )
    monday = instant(first.date() - timedelta(first.weekday()))
    return monday + timedelta(minutes=recipe.hours_of(0).openings[0][0])


def start_advice(recipe: Recipe) -> str:
    assert recipe.start
    return f"the start is still {format_date(recipe.start)}; --start moves it to the new week"
