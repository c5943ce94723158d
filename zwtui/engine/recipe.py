"""The recipe: everything that a user says about a plant, immutable and valid by construction."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zwtui.engine.errors import InputError
from zwtui.engine.names import check_name, quoted, unknown_name
from zwtui.engine.times import DECIMAL_STEPS, FINEST_SCALE, check_time

MAX_BATCHES = 2_000
MAX_STAGES = 200

Ints = NDArray[np.int64]
Order = tuple[int, ...]
"""A sequence as the recipe's row numbers, one a batch."""
RuleKind = Literal["first", "last", "never", "always"]


def _check_held(time: Fraction) -> None:
    check_time(time)
    if FINEST_SCALE % time.denominator:
        raise InputError(f"the time {float(time)} has more than four decimals")


@dataclass(frozen=True)
class Product:
    """A row of the recipe. `transfer` is empty, or has one time more than `times`."""

    name: str
    times: tuple[Fraction, ...]
    batches: int = 1
    transfer: tuple[Fraction, ...] = ()

    def __post_init__(self) -> None:
        check_name(self.name, "product")
        for time in self.times + self.transfer:
            _check_held(time)
        if self.batches < 0:
            raise InputError(f"{quoted(self.name)} cannot have a negative number of batches")
        if self.transfer and len(self.transfer) != len(self.times) + 1:
            raise InputError(
                f"{quoted(self.name)} needs {len(self.times) + 1} transfer times (charging, each move "
                f"and emptying), not {len(self.transfer)}"
            )
        if not any(self.transfer):
            object.__setattr__(self, "transfer", ())

    @cached_property
    def finest_steps(self) -> Ints:
        """Transfer and processing times in turn, cached here so that an edit converts one row only."""
        steps = np.zeros(2 * len(self.times) + 1, np.int64)
        steps[1::2] = [time.numerator * (FINEST_SCALE // time.denominator) for time in self.times]
        if self.transfer:
            steps[::2] = [int(time * FINEST_SCALE) for time in self.transfer]
        return steps


class Changeover(NamedTuple):
    """Cleaning between two products. None is any other product, or every stage; later entries win."""

    previous: str | None
    following: str | None
    stage: str | None
    time: Fraction


@dataclass(frozen=True)
class Rule:
    """first P, last P, never P then Q, or always P then Q."""

    kind: RuleKind
    product: str
    following: str | None = None
    enabled: bool = True

    @property
    def names(self) -> tuple[str, ...]:
        return (self.product,) if self.following is None else (self.product, self.following)

    def __str__(self) -> str:
        if self.following is None:
            return f"{self.product} {self.kind}"
        return f"{self.following} {self.kind} directly after {self.product}"


@dataclass(frozen=True)
class Recipe:
    """Products on stages in series, with the changeovers, rules and pins that go with them."""

    stages: tuple[str, ...]
    products: tuple[Product, ...]
    unit: str = "h"
    title: str = ""
    changeovers: tuple[Changeover, ...] = ()
    rules: tuple[Rule, ...] = ()
    pins: tuple[tuple[str, ...], ...] = ()
    clock: bool = field(default=False, compare=False)
    """Whether the user writes times as h:mm."""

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
                raise InputError(
                    f"{quoted(product.name)} has {len(product.times)} times for {len(self.stages)} stages"
                )

    def _check_references(self) -> None:
        named = [name for rule in self.rules for name in rule.names]
        named += [name for pin in self.pins for name in pin]
        for entry in self.changeovers:
            _check_held(entry.time)
            named += [name for name in entry[:2] if name is not None]
            if entry.stage is not None and entry.stage not in self.stages:
                raise unknown_name(entry.stage, self.stages, "stage")
        for name in named:
            if name not in self.row_of:
                raise unknown_name(name, self.names, "product")
        for rule in self.rules:
            if (rule.following is None) != (rule.kind in ("first", "last")):
                raise InputError(f"the rule '{rule.kind}' names the wrong number of products")
        for pin in self.pins:
            if sorted(self.order_of(pin)) != list(self.row_order):
                raise InputError("a pinned sequence must hold every batch once")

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
    def row_order(self) -> Order:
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

    @property
    def active_rules(self) -> tuple[Rule, ...]:
        return tuple(rule for rule in self.rules if rule.enabled)

    def order_of(self, names: Iterable[str]) -> Order:
        return tuple(self.row_of[name] for name in names)

    def names_of(self, order: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.names[row] for row in order)

    @cached_property
    def _finest_steps(self) -> Ints:
        return np.array([product.finest_steps for product in self.products])

    @cached_property
    def scale(self) -> int:
        """Ticks in one unit: the fewest that make every time whole."""
        coarsest = gcd(int(np.gcd.reduce(self._finest_steps, axis=None)), FINEST_SCALE)
        return lcm(FINEST_SCALE // coarsest, *{entry.time.denominator for entry in self.changeovers})

    @cached_property
    def steps(self) -> Ints:
        """A row a product, in ticks: charging, stage 1, move, stage 2, ..., emptying."""
        return self._finest_steps // (FINEST_SCALE // self.scale)

    @cached_property
    def changeover_ticks(self) -> tuple[Ints, ...]:
        """A from-to matrix a stage; stages that no entry names share one matrix."""
        size = len(self.products)
        named = {entry.stage for entry in self.changeovers}
        keys = [stage if stage in named else None for stage in self.stages]
        matrices = {key: np.zeros((size, size), np.int64) for key in set(keys)}
        for previous, following, stage, time in self.changeovers:
            ticks = time.numerator * (self.scale // time.denominator)
            rows = slice(None) if previous is None else self.row_of[previous]
            columns = slice(None) if following is None else self.row_of[following]
            for matrix in matrices.values() if stage is None else [matrices[stage]]:
                if previous is None or following is None:
                    same_product = matrix.diagonal().copy()
                    matrix[rows, columns] = ticks
                    np.fill_diagonal(matrix, same_product)
                else:
                    matrix[rows, columns] = ticks
        return tuple(matrices[key] for key in keys)

    @property
    def uses_clock(self) -> bool:
        return self.unit == "h" and (self.clock or DECIMAL_STEPS % self.scale != 0)

    def time(self, ticks: int | np.integer) -> Fraction:
        return Fraction(int(ticks), self.scale)
