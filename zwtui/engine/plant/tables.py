"""The plant's tables, with each column declared once.

The plant file, tables, the grid, pasting, flags, Python's arguments and help are made from these. The command
line's help reads them, so nothing here may import NumPy.
"""

from array import array
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from functools import cached_property
from typing import Annotated, NamedTuple

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant import values
from zwtui.engine.plant.columns import Column, Table
from zwtui.engine.plant.dates import Moment
from zwtui.engine.plant.names import check_name, quoted
from zwtui.engine.plant.stages import STAGES
from zwtui.engine.plant.times import DECIMAL_STEPS, FINEST_SCALE, MAX_TIME, check_held
from zwtui.engine.plant.values import MOMENT, TEXT, TIME, WAIT, Wait, name_of


@dataclass(frozen=True)
class Product:
    """`transfer` is empty, or has one time more than `times`. `waits` is empty, or has a limit a stage."""

    name: Annotated[str, Column(TEXT, "the product's name")]
    times: Annotated[tuple[Fraction, ...], Column(TIME, "how long a batch is processed", per="stage")]
    batches: Annotated[int, Column(values.BATCHES, "how many to make; 0 leaves a product out")] = 1
    transfer: Annotated[
        tuple[Fraction, ...], Column(TIME, "charging, each move and emptying", per="move")
    ] = ()
    family: Annotated[str, Column(values.FAMILY, "a name that changeovers can use", 2)] = ""
    waits: Annotated[
        tuple[Wait | None, ...],
        Column(WAIT, "a product's own limit", 2, key="wait", per="stage by name", not_at_last_stage=True),
    ] = ()
    due: Annotated[Moment | None, Column(MOMENT, "when it should be finished", 2)] = None
    weight: Annotated[Fraction, Column(values.WEIGHT, "what a unit of its lateness counts", 2)] = Fraction(1)
    ready: Annotated[Moment, Column(MOMENT, "the earliest start", 2)] = Fraction(0)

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
    def finest_steps(self) -> "array[int]":
        """Transfer and processing times in turn, cached here so that an edit converts one row only."""
        steps = [0] * (2 * len(self.times) + 1)
        steps[1::2] = [time.numerator * (FINEST_SCALE // time.denominator) for time in self.times]
        if self.transfer:
            steps[::2] = [int(time * FINEST_SCALE) for time in self.transfer]
        return array("q", steps)


class Changeover(NamedTuple):
    """Cleaning between two products; later entries win.

    Each end names a product, a family, or neither for any product. Only an entry that names one product at
    both ends holds between that product's own batches.
    """

    previous: Annotated[
        str | None, Column(name_of("product"), "the product before", key="from", default=None)
    ]
    following: Annotated[str | None, Column(name_of("product"), "the product after", key="to", default=None)]
    stage: Annotated[str | None, Column(name_of("stage"), "where; every stage by default", default=None)]
    time: Annotated[Fraction, Column(TIME, "how long the cleaning takes")]
    from_family: Annotated[str | None, Column(name_of("family"), "or any product of this family", 2)] = None
    to_family: Annotated[str | None, Column(name_of("family"), "or any product of this family", 2)] = None

    @property
    def families(self) -> tuple[str | None, str | None]:
        return self.from_family, self.to_family

    def check(self) -> None:
        for end, product, family in zip(("from", "to"), self[:2], self.families, strict=True):
            if product is not None and family is not None:
                raise InputError(f"give '{end}' or '{end}_family', not both")
        check_held(self.time)


@dataclass(frozen=True, kw_only=True)
class PlantSettings:
    """What a plant says once. A recipe is its settings with the rows of the other tables."""

    title: Annotated[str, Column(TEXT, "a name for the plant")] = ""
    unit: Annotated[str, Column(values.TIME_UNIT, "what times are counted in")] = "h"
    start: Annotated[
        datetime | None,
        Column(values.START, 'when time 0 is on the wall clock, as in "2027-01-04 06:00"', 2, flag="DATE"),
    ] = None


SETTINGS = Table("Settings", "", "", PlantSettings)
PRODUCTS = Table("Products", "product", "products", Product, lead=("name", "family"))
CHANGEOVERS = Table(
    "Changeovers", "changeover", "changeovers", Changeover, lead=("from", "from_family", "to", "to_family")
)
LISTS = (PRODUCTS, CHANGEOVERS)
"""The tables that a plant file writes as [[key]]. Each may name what those before it declare."""
TABLES = (SETTINGS, STAGES, *LISTS)
FURTHER = tuple(column for column in PRODUCTS.columns if column.per is None and column.key != "name")
"""A product's optional columns: those after the stages, in a table with a row a product."""
