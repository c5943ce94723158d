"""The recipe: everything that a user says about a plant, immutable and valid by construction."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant.columns import Table
from zwtui.engine.plant.dates import time_from
from zwtui.engine.plant.names import check_name, counted, quoted, unknown_name
from zwtui.engine.plant.parts import Rule as Rule
from zwtui.engine.plant.stages import UNLIMITED, Settings, Wait, check_wait
from zwtui.engine.plant.tables import SETTINGS, TABLES, PlantSettings
from zwtui.engine.plant.tables import Changeover as Changeover
from zwtui.engine.plant.tables import Product as Product
from zwtui.engine.plant.times import DECIMAL_STEPS, FINEST_SCALE, SECONDS_IN

MAX_BATCHES = 2_000
MAX_STAGES = 200

Ints = NDArray[np.int64]
BatchSequence = tuple[int, ...]
"""A sequence as the recipe's row numbers, one a batch."""
_PLAIN_STAGE = Settings()


@dataclass(frozen=True)
class Recipe(PlantSettings):
    """Products on stages in series, with the changeovers, rules and pins that go with them."""

    stages: tuple[str, ...]
    products: tuple[Product, ...]
    changeovers: tuple[Changeover, ...] = ()
    rules: tuple[Rule, ...] = ()
    pins: tuple[tuple[str, ...], ...] = ()
    clock: bool = field(default=False, compare=False)
    """Whether the user writes times as h:mm."""
    settings: tuple[Settings, ...] = ()
    """Empty, or one a stage."""

    def __post_init__(self) -> None:
        self._check_size()
        for stage in self.stages:
            check_name(stage, "stage")
        if not (self.unit.isalpha() and len(self.unit) <= 12):
            raise InputError(f"the unit {quoted(self.unit)} must be one short word, such as h or min")
        for kind, names in ("stage", self.stages), ("product", self.names):
            name, uses = Counter(names).most_common(1)[0]
            if uses > 1:
                raise InputError(f"two {kind}s are called {quoted(name)}")
        self._check_references()
        self._check_settings()
        self._check_dates()
        # One order for rules makes recipes equal that differ only in how a file lists them.
        rules = sorted(set(self.rules), key=lambda rule: (rule.kind, rule.names, rule.enabled))
        object.__setattr__(self, "rules", tuple(rules))

    def _check_size(self) -> None:
        if not self.stages or not self.products:
            raise InputError("a recipe needs at least one product and one stage")
        if len(self.stages) > MAX_STAGES:
            raise InputError(f"{len(self.stages):,} stages are over the limit of {MAX_STAGES}")
        if len(self.products) > MAX_BATCHES:
            raise InputError(f"{len(self.products):,} products are over the limit of {MAX_BATCHES:,}")
        if self.batch_count > MAX_BATCHES:
            raise InputError(f"{self.batch_count:,} batches are over the limit of {MAX_BATCHES:,}")
        if not self.batch_count:
            raise InputError("every product has 0 batches; a recipe needs at least one batch")
        for product in self.products:
            if len(product.times) != len(self.stages):
                times, stages = counted(len(product.times), "time"), counted(len(self.stages), "stage")
                raise InputError(f"{quoted(product.name)} has {times} for {stages}")

    def _check_references(self) -> None:
        named = [name for rule in self.rules for name in rule.names]
        named += [name for pin in self.pins for name in pin]
        for entry in self.changeovers:
            entry.check()
            named += [name for name in entry[:2] if name is not None]
            if entry.stage is not None and entry.stage not in self.stages:
                raise unknown_name(entry.stage, self.stages, "stage")
            for family in entry.families:
                if family is not None and family not in self.families:
                    raise unknown_name(family, self.families, "family")
        for name in named:
            if name not in self.row_of:
                raise unknown_name(name, self.names, "product")
        for pin in self.pins:
            if sorted(self.sequence_of(pin)) != list(self.row_sequence):
                raise InputError("a pinned sequence must hold every batch once")

    def _check_settings(self) -> None:
        if all(settings == _PLAIN_STAGE for settings in self.settings):
            object.__setattr__(self, "settings", ())
        elif len(self.settings) != len(self.stages):
            raise InputError(f"there are settings for {len(self.settings)} of {len(self.stages)} stages")
        for stage, settings in zip(self.stages, self.settings, strict=False):
            with at(f"stage {quoted(stage)}"):
                settings.check(is_last=stage == self.stages[-1])
        for product in self.products:
            for stage, wait in zip(self.stages, product.waits, strict=False):
                with at(f"{quoted(product.name)} at stage {quoted(stage)}"):
                    check_wait(wait, is_last=stage == self.stages[-1])

    def _check_dates(self) -> None:
        if self.start is not None and self.unit not in SECONDS_IN:
            raise InputError(f"a start date needs the unit s, min, h or d, not {quoted(self.unit)}")
        _ = self._due_and_ready  # refuses a date where there is no start
        if self.start is not None:
            try:
                self.moment(self.horizon)
            except OverflowError:
                raise InputError("from this start, the campaign could run past the year 9999") from None

    def rows_of(self, table: Table) -> tuple[Any, ...]:
        return (self,) if table is SETTINGS else tuple(getattr(self, table.field))

    @cached_property
    def features(self) -> frozenset[str]:
        """The columns and rules that it uses, such as `stage.parallel`, `start` and `rules.never`."""
        used = [table.name_of(column) for table in TABLES for column in table.used(self.rows_of(table))]
        return frozenset([*used, *(f"rules.{rule.kind}" for rule in self.active_rules)])

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(product.name for product in self.products)

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    @cached_property
    def batches(self) -> tuple[int, ...]:
        return tuple(product.batches for product in self.products)

    @property
    def batch_count(self) -> int:
        return sum(self.batches)

    @cached_property
    def row_sequence(self) -> BatchSequence:
        """The sequence that makes the products as they are listed."""
        return tuple(row for row, count in enumerate(self.batches) for _ in range(count))

    @property
    def has_batches(self) -> bool:
        return any(count != 1 for count in self.batches)

    @cached_property
    def has_transfer(self) -> bool:
        return any(product.transfer for product in self.products)

    @cached_property
    def has_changeover(self) -> bool:
        return any(entry.time for entry in self.changeovers)

    @cached_property
    def has_due(self) -> bool:
        return any(product.due is not None for product in self.products)

    @cached_property
    def has_ready(self) -> bool:
        return any(ready for _, ready in self._due_and_ready)

    @cached_property
    def has_waits(self) -> bool:
        """Whether any batch may wait anywhere."""
        waits = {product.waits for product in self.products}
        return any(self._limit(own, stage) for own in waits for stage in range(len(self.stages)))

    @cached_property
    def is_zero_wait_line(self) -> bool:
        """Zero wait with one unit a stage and no tanks: the paper's plant, and the fast path."""
        return not self.has_waits and all(each.parallel == 1 and not each.tanks for each in self.settings)

    def settings_of(self, stage: int) -> Settings:
        return self.settings[stage] if self.settings else _PLAIN_STAGE

    @cached_property
    def units(self) -> tuple[int, ...]:
        return tuple(self.settings_of(stage).parallel for stage in range(len(self.stages)))

    def wait_limit(self, row: int, stage: int) -> Wait:
        """The product's own, or else the stage's."""
        return self._limit(self.products[row].waits, stage)

    def _limit(self, own: tuple[Wait | None, ...], stage: int) -> Wait:
        limit = own[stage] if own else None
        return self.settings_of(stage).longest_wait if limit is None else limit

    @cached_property
    def families(self) -> dict[str, list[int]]:
        """The rows of each family."""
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
    def _finest_steps(self) -> Ints:
        steps = b"".join(product.finest_steps for product in self.products)
        return np.frombuffer(steps, np.int64).reshape(len(self.products), -1)

    @cached_property
    def _due_and_ready(self) -> list[tuple[Fraction | None, Fraction]]:
        """As times from the start."""
        times = []
        for product in self.products:
            with at(quoted(product.name)):
                due = (
                    None
                    if product.due is None
                    else time_from(self.start, product.due, self.unit, end_of_day=True)
                )
                times.append((due, max(Fraction(0), time_from(self.start, product.ready, self.unit))))
        return times

    @cached_property
    def scale(self) -> int:
        """Ticks in one unit: the fewest that make every time whole."""
        coarsest = gcd(int(np.gcd.reduce(self._finest_steps, axis=None)), FINEST_SCALE)
        others = [
            *(entry.time for entry in self.changeovers),
            *(settings.wait for settings in self.settings),
            *(wait for product in self.products for wait in product.waits),
            *(time for pair in self._due_and_ready for time in pair),
        ]
        return lcm(
            FINEST_SCALE // coarsest, *{time.denominator for time in others if isinstance(time, Fraction)}
        )

    def ticks(self, time: Fraction) -> int:
        """Of one of the recipe's own times."""
        return time.numerator * (self.scale // time.denominator)

    @cached_property
    def steps(self) -> Ints:
        """A row a product, in ticks: charging, stage 1, move, stage 2, ..., emptying."""
        return self._finest_steps // (FINEST_SCALE // self.scale)

    @cached_property
    def wait_ticks(self) -> list[list[int | None]]:
        """A row a product; None is unlimited."""

        def row(own: tuple[Wait | None, ...]) -> list[int | None]:
            limits = (self._limit(own, stage) for stage in range(len(self.stages)))
            return [None if limit == UNLIMITED else self.ticks(Fraction(limit)) for limit in limits]

        rows = {own: row(own) for own in {product.waits for product in self.products}}
        return [rows[product.waits] for product in self.products]

    @cached_property
    def due_ticks(self) -> list[int | None]:
        return [None if due is None else self.ticks(due) for due, _ in self._due_and_ready]

    @cached_property
    def ready_ticks(self) -> Ints:
        return np.array([self.ticks(ready) for _, ready in self._due_and_ready], np.int64)

    @cached_property
    def weight_scale(self) -> int:
        return lcm(*{product.weight.denominator for product in self.products})

    @cached_property
    def whole_weights(self) -> list[int]:
        return [int(product.weight * self.weight_scale) for product in self.products]

    @cached_property
    def longest_changeover(self) -> int:
        return self.ticks(max((entry.time for entry in self.changeovers), default=Fraction(0)))

    @cached_property
    def horizon(self) -> int:
        """No schedule ends later: each batch here starts only when the plant is empty and clean."""
        each = self.steps.sum(axis=1) + self.longest_changeover
        return int(self.ready_ticks.max()) + int(each @ np.array(self.batches))

    @cached_property
    def changeover_ticks(self) -> tuple[Ints, ...]:
        """A from-to matrix a stage; stages that no entry names share one matrix."""
        size = len(self.products)
        named = {entry.stage for entry in self.changeovers}
        keys = [stage if stage in named else None for stage in self.stages]
        matrices = {key: np.zeros((size, size), np.int64) for key in set(keys)}
        for entry in self.changeovers:
            for matrix in matrices.values() if entry.stage is None else [matrices[entry.stage]]:
                if entry.previous is not None and entry.following is not None:
                    matrix[self.row_of[entry.previous], self.row_of[entry.following]] = self.ticks(entry.time)
                else:
                    same_product = matrix.diagonal().copy()
                    matrix[np.ix_(*map(self._rows_named, entry[:2], entry.families))] = self.ticks(entry.time)
                    np.fill_diagonal(matrix, same_product)
        return tuple(matrices[key] for key in keys)

    def _rows_named(self, product: str | None, family: str | None) -> list[int]:
        if product is not None:
            return [self.row_of[product]]
        return list(range(len(self.products))) if family is None else self.families[family]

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
