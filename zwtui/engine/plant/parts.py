"""What a recipe is made of: products, changeovers and rules."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant.dates import Moment
from zwtui.engine.plant.names import check_name, quoted
from zwtui.engine.plant.stages import Wait
from zwtui.engine.plant.times import DECIMAL_STEPS, FINEST_SCALE, MAX_TIME, check_held

RuleKind = Literal["first", "last", "never", "always", "together", "before", "begin"]


@dataclass(frozen=True)
class Product:
    """A row of the recipe.

    `transfer` is empty, or has one time more than `times`. `waits` is empty, or has a limit for each stage,
    None where the stage's own holds.
    """

    name: str
    times: tuple[Fraction, ...]
    batches: int = 1
    transfer: tuple[Fraction, ...] = ()
    family: str = ""
    waits: tuple[Wait | None, ...] = ()
    due: Moment | None = None
    weight: Fraction = Fraction(1)
    ready: Moment = Fraction(0)

    def __post_init__(self) -> None:
        check_name(self.name, "product")
        if self.family:
            check_name(self.family, "family")
        for time in self.times + self.transfer:
            check_held(time)
        for key, moment in ("due", self.due), ("ready", self.ready):
            if moment and not isinstance(moment, date):
                with at(f"{quoted(self.name)}, {key}"):
                    check_held(moment)
        if not 0 <= self.weight <= MAX_TIME or DECIMAL_STEPS % self.weight.denominator:
            raise InputError(
                f"the weight of {quoted(self.name)} must be from 0 to {MAX_TIME:,}, to four decimals"
            )
        if self.batches < 0:
            raise InputError(f"{quoted(self.name)} cannot have a negative number of batches")
        if self.transfer and len(self.transfer) != len(self.times) + 1:
            raise InputError(
                f"{quoted(self.name)} needs {len(self.times) + 1} transfer times (charging, each move "
                f"and emptying), not {len(self.transfer)}"
            )
        if not any(self.transfer):
            object.__setattr__(self, "transfer", ())
        if all(wait is None for wait in self.waits):
            object.__setattr__(self, "waits", ())
        elif len(self.waits) != len(self.times):
            raise InputError(f"{quoted(self.name)} has {len(self.waits)} waits for {len(self.times)} times")

    @cached_property
    def finest_steps(self) -> NDArray[np.int64]:
        """Transfer and processing times in turn, cached here so that an edit converts one row only."""
        steps = np.zeros(2 * len(self.times) + 1, np.int64)
        steps[1::2] = [time.numerator * (FINEST_SCALE // time.denominator) for time in self.times]
        if self.transfer:
            steps[::2] = [int(time * FINEST_SCALE) for time in self.transfer]
        return steps


class Changeover(NamedTuple):
    """Cleaning between two products; later entries win.

    Each end names a product, a family, or neither for any product. Only an entry that names one product at
    both ends holds between that product's own batches. No stage is every stage.
    """

    previous: str | None
    following: str | None
    stage: str | None
    time: Fraction
    from_family: str | None = None
    to_family: str | None = None

    @property
    def families(self) -> tuple[str | None, str | None]:
        return self.from_family, self.to_family


class RuleForm(NamedTuple):
    """`products` is how many a rule names, None for one or more. A recipe has one `sole` rule on at most."""

    products: int | None
    about: str
    wording: str
    sole: bool = False


RULES: dict[RuleKind, RuleForm] = {
    "first": RuleForm(1, "the sequence starts with P", "{0} first", sole=True),
    "last": RuleForm(1, "the sequence ends with P", "{0} last", sole=True),
    "never": RuleForm(2, "Q never directly after P", "{1} never directly after {0}"),
    "always": RuleForm(2, "Q directly after every batch of P", "{1} always directly after {0}"),
    "together": RuleForm(0, "each product's batches run back to back", "batches together", sole=True),
    "before": RuleForm(2, "every batch of P runs before any of Q", "{0} before {1}"),
    "begin": RuleForm(None, "the sequence starts with these batches", "begin with {runs}", sole=True),
}
_RUNS_SPELLED = 4


@dataclass(frozen=True)
class Rule:
    kind: RuleKind
    names: tuple[str, ...] = ()
    enabled: bool = True

    def __post_init__(self) -> None:
        wanted = RULES[self.kind].products
        if len(self.names) != wanted and not (wanted is None and self.names):
            raise InputError(f"the rule '{self.kind}' names the wrong number of products")
        if self.kind == "before" and self.names[0] == self.names[1]:
            raise InputError(f"{quoted(self.names[0])} cannot run before itself")

    def __str__(self) -> str:
        runs = [run_text(name, len(list(run))) for name, run in groupby(self.names)]
        if len(runs) > _RUNS_SPELLED:
            runs[2:] = ["...", f"{runs[-1]} ({len(self.names)} batches)"]
        return RULES[self.kind].wording.format(*self.names, runs=", ".join(runs))


def run_text(name: str, count: int) -> str:
    return name if count == 1 else f"{name} x{count}"
