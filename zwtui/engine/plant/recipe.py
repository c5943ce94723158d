"""The recipe: everything that a user says about a plant, immutable and valid by construction."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from zwtui.engine.plant import in_ticks
from zwtui.engine.plant.calendar import Calendar
from zwtui.engine.plant.checks import MAX_BATCHES as MAX_BATCHES
from zwtui.engine.plant.checks import MAX_STAGES as MAX_STAGES
from zwtui.engine.plant.checks import check_recipe
from zwtui.engine.plant.columns import PlantTable
from zwtui.engine.plant.hours import ALWAYS, Week
from zwtui.engine.plant.names import find_name
from zwtui.engine.plant.orders import order_names, row_for
from zwtui.engine.plant.parts import Rule as Rule
from zwtui.engine.plant.parts import RuleKind
from zwtui.engine.plant.stages import UNLIMITED, StageSettings, Wait
from zwtui.engine.plant.steps import ByUnit
from zwtui.engine.plant.tables import SETTINGS, TABLES, Order, PlantSettings, Started, Stop
from zwtui.engine.plant.tables import Changeover as Changeover
from zwtui.engine.plant.tables import Product as Product
from zwtui.engine.plant.times import DECIMAL_STEPS, FINEST_SCALE, SECONDS_IN

if TYPE_CHECKING:
    from zwtui.engine.schedule.placing.layout import PlantLayout

Ints = NDArray[np.int64]
BatchSequence = tuple[int, ...]
"""A sequence as the recipe's row numbers, one a batch."""
_PLAIN_STAGE = StageSettings()


@dataclass(frozen=True)
class Recipe(PlantSettings):
    """The plant's tables. A sequence is made of `rows`: the orders where there are any, or else the products.

    `names`, `batches` and all that is in ticks go by row.
    """

    stages: tuple[str, ...]
    products: tuple[Product, ...]
    changeovers: tuple[Changeover, ...] = ()
    rules: tuple[Rule, ...] = ()
    pins: tuple[tuple[str, ...], ...] = ()
    clock: bool = field(default=False, compare=False)
    """Whether the user writes times as h:mm."""
    settings: tuple[StageSettings, ...] = ()
    """Empty, or one a stage."""
    orders: tuple[Order, ...] = ()
    downtime: tuple[Stop, ...] = ()
    started: tuple[Started, ...] = ()

    def __post_init__(self) -> None:
        if all(settings == _PLAIN_STAGE for settings in self.settings):
            object.__setattr__(self, "settings", ())
        # One order for each makes recipes equal that differ only in how a file lists them.
        rules = sorted(set(self.rules), key=lambda rule: (rule.kind, rule.names, rule.enabled))
        object.__setattr__(self, "rules", tuple(rules))
        object.__setattr__(self, "holidays", tuple(sorted(set(self.holidays))))
        check_recipe(self)

    def rows_of(self, table: PlantTable) -> tuple[Any, ...]:
        return (self,) if table is SETTINGS else tuple(getattr(self, table.field))

    @cached_property
    def features(self) -> frozenset[str]:
        """The columns and rules that it uses, such as `stage.parallel`, `start` and `rules.never`."""
        used = [table.name_of(column) for table in TABLES for column in table.used(self.rows_of(table))]
        return frozenset([*used, *(f"rules.{rule.kind}" for rule in self.active_rules)])

    @cached_property
    def product_names(self) -> tuple[str, ...]:
        return tuple(product.name for product in self.products)

    @cached_property
    def product_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.product_names)}

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(order_names(self.orders, self.product_names)) if self.orders else self.product_names

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    @cached_property
    def product_of(self) -> tuple[int, ...]:
        """The index of each row's product."""
        ordered = tuple(self.product_index[order.product] for order in self.orders)
        return ordered or tuple(range(len(self.products)))

    @property
    def row_noun(self) -> str:
        return "order" if self.orders else "product"

    def names_for(self, kind: RuleKind) -> dict[str, int]:
        """What a rule may name: a row, or for all rules but `begin` a product."""
        return self.row_of if kind == "begin" or not self.orders else self.row_of | self.product_index

    def rows_named(self, name: str) -> list[int]:
        """A product stands for all its orders, which may be none."""
        if self.orders and name in self.product_index:
            return [row for row, order in enumerate(self.orders) if order.product == name]
        return [self.row_of[name]]

    @cached_property
    def rows(self) -> tuple[Product, ...]:
        """Each as a product of its own without rates, and with at least the batches that have started."""
        if self.orders:
            given = zip(self.names, self.orders, self.product_of, strict=True)
            rows = [row_for(name, order, self.products[index], self.unit) for name, order, index in given]
        else:
            rows = [
                row_for(each.name, None, each, self.unit) if each.has_rates else each
                for each in self.products
            ]
        for row, count in Counter(self.head).items():
            rows[row] = replace(rows[row], batches=max(count, rows[row].batches))
        return tuple(rows)

    @cached_property
    def head(self) -> BatchSequence:
        """The started batches, with which every sequence begins."""
        return self.sequence_of(batch.name for batch in self.started)

    @cached_property
    def batches(self) -> tuple[int, ...]:
        return tuple(row.batches for row in self.rows)

    @property
    def batch_count(self) -> int:
        return sum(self.batches)

    @cached_property
    def row_sequence(self) -> BatchSequence:
        """The sequence that makes the rows as they are listed."""
        started = Counter(self.head)
        return (
            *self.head,
            *(row for row, count in enumerate(self.batches) for _ in range(count - started[row])),
        )

    @property
    def has_batches(self) -> bool:
        return any(count != 1 for count in self.batches)

    @cached_property
    def has_transfer(self) -> bool:
        return any(product.transfer for product in self.rows)

    @cached_property
    def has_changeover(self) -> bool:
        return any(entry.time for entry in self.changeovers)

    @cached_property
    def has_due(self) -> bool:
        return any(product.due is not None for product in self.rows)

    @cached_property
    def has_ready(self) -> bool:
        return any(ready for _, ready in self.due_and_ready)

    @cached_property
    def has_waits(self) -> bool:
        """Whether any batch may wait anywhere."""
        waits = {product.waits for product in self.rows}
        return any(self._limit(own, stage) for own in waits for stage in range(len(self.stages)))

    @cached_property
    def is_zero_wait_line(self) -> bool:
        """Zero wait with one unit a stage and no tanks: the paper's plant, and the fast path."""
        is_line = all(each.parallel == 1 and not each.tanks for each in self.settings)
        return is_line and not self.has_waits and not self.is_placed

    @cached_property
    def needs_free_routing(self) -> list[str]:
        """What it has that fixed routing cannot hold, in words."""
        causes = {
            "times by unit": any(
                isinstance(step, ByUnit) for each in self.products if not each.is_plain for step in each.times
            ),
            "hours": self.has_hours,
            "holidays": self.holidays,
            "downtime": self.downtime,
            "`now`": self.now is not None,
            "started batches": self.started,
        }
        return [cause for cause, is_there in causes.items() if is_there]

    @property
    def is_free(self) -> bool:
        return self.routing == "free" or bool(self.needs_free_routing)

    @cached_property
    def routing_matters(self) -> bool:
        """Whether it has twin units, a wait or a time of 0. Without those, no batch can pass another."""
        made = np.array(self.batches) > 0
        return max(self.units) > 1 or self.has_waits or not self.finest_steps[made, 1::2].all()

    @cached_property
    def is_placed(self) -> bool:
        """Whether its batches are placed one by one, as the two routings may differ here."""
        return bool(self.needs_free_routing) or (self.routing == "free" and self.routing_matters)

    def hours_of(self, stage: int) -> Week:
        return self.settings_of(stage).hours or self.hours or ALWAYS

    @cached_property
    def has_hours(self) -> bool:
        return not all(self.hours_of(stage).is_always for stage in range(len(self.stages)))

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self)

    @cached_property
    def unit_names(self) -> tuple[tuple[str, ...], ...]:
        return tuple(self.settings_of(stage).unit_names(name) for stage, name in enumerate(self.stages))

    @property
    def nameable(self) -> dict[str, Collection[str]]:
        """The names that a value may refer to, by their noun."""
        units = [name for names in self.unit_names for name in names]
        return {"stage": self.stages, "unit": units, "product": self.product_index, "family": self.families}

    def stage_or_unit(self, typed: str) -> dict[str, str]:
        """The key and name that a stop takes for what the user typed."""
        places = [*self.stages, *(name for name in self.nameable["unit"] if name not in self.stages)]
        name = places[find_name(typed, places, "unit or stage")]
        return {"stage" if name in self.stages else "unit": name}

    def units_of(self, stop: Stop) -> tuple[str, ...]:
        return (stop.where,) if stop.stage is None else self.unit_names[self.stages.index(stop.stage)]

    def settings_of(self, stage: int) -> StageSettings:
        return self.settings[stage] if self.settings else _PLAIN_STAGE

    @cached_property
    def units(self) -> tuple[int, ...]:
        return tuple(self.settings_of(stage).parallel for stage in range(len(self.stages)))

    def wait_limit(self, row: int, stage: int) -> Wait:
        """The product's own, or else the stage's."""
        return self._limit(self.rows[row].waits, stage)

    def _limit(self, own: tuple[Wait | None, ...], stage: int) -> Wait:
        limit = own[stage] if own else None
        return self.settings_of(stage).longest_wait if limit is None else limit

    @cached_property
    def families(self) -> dict[str, list[int]]:
        """The indices of each family's products."""
        rows: dict[str, list[int]] = {}
        for row, product in enumerate(self.products):
            if product.family:
                rows.setdefault(product.family, []).append(row)
        return rows

    @property
    def active_rules(self) -> tuple[Rule, ...]:
        return tuple(rule for rule in self.rules if rule.enabled)

    def sequence_of(self, names: Iterable[str]) -> BatchSequence:
        return tuple(self.row_of[name] for name in names)

    def names_of(self, sequence: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.names[row] for row in sequence)

    @cached_property
    def finest_steps(self) -> Ints:
        steps = b"".join(product.finest_steps for product in self.rows)
        return np.frombuffer(steps, np.int64).reshape(len(self.rows), -1)

    due_and_ready = cached_property(in_ticks.due_and_ready)
    scale = cached_property(in_ticks.scale)
    unit_ticks = cached_property(in_ticks.unit_ticks)
    horizon = cached_property(in_ticks.horizon)
    changeover_ticks = cached_property(in_ticks.changeover_ticks)
    product_changeover_ticks = cached_property(in_ticks.product_changeover_ticks)

    def ticks(self, time: Fraction) -> int:
        """Of one of the recipe's own times."""
        return time.numerator * (self.scale // time.denominator)

    @cached_property
    def steps(self) -> Ints:
        """In ticks: charging, stage 1, move, stage 2, ..., emptying. Of times by unit, the least."""
        return self.finest_steps // (FINEST_SCALE // self.scale)

    @cached_property
    def wait_ticks(self) -> list[list[int | None]]:
        """None is unlimited."""

        def row(own: tuple[Wait | None, ...]) -> list[int | None]:
            limits = (self._limit(own, stage) for stage in range(len(self.stages)))
            return [None if limit == UNLIMITED else self.ticks(Fraction(limit)) for limit in limits]

        rows = {own: row(own) for own in {product.waits for product in self.rows}}
        return [rows[product.waits] for product in self.rows]

    @cached_property
    def due_ticks(self) -> list[int | None]:
        return [None if due is None else self.ticks(due) for due, _ in self.due_and_ready]

    @cached_property
    def ready_ticks(self) -> Ints:
        return np.array([self.ticks(ready) for _, ready in self.due_and_ready], np.int64)

    @cached_property
    def weight_scale(self) -> int:
        return lcm(*{product.weight.denominator for product in self.rows})

    @cached_property
    def whole_weights(self) -> list[int]:
        return [int(product.weight * self.weight_scale) for product in self.rows]

    @cached_property
    def longest_changeover(self) -> int:
        return self.ticks(max((entry.time for entry in self.changeovers), default=Fraction(0)))

    @cached_property
    def layout(self) -> "PlantLayout":
        """The plant as the placing routine takes it."""
        from zwtui.engine.schedule.placing.from_recipe import layout_of

        return layout_of(self)

    @property
    def uses_clock(self) -> bool:
        """Whether times are written as h:mm."""
        return self.unit == "h" and (self.clock or DECIMAL_STEPS % self.scale != 0)

    def time(self, ticks: int | np.integer) -> Fraction:
        return Fraction(int(ticks), self.scale)

    def moment(self, ticks: int | np.integer) -> datetime:
        """On the wall clock, to the second. Only for a recipe with a start."""
        assert self.start is not None
        return self.start + timedelta(seconds=round(self.time(ticks) * SECONDS_IN[self.unit]))
