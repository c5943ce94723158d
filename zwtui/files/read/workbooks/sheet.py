"""A sheet as the cells that hold something, so that a far one costs no more than a near one."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from zwtui.engine.plant.dates import format_date, instant
from zwtui.engine.plant.names import clean_name, letter_name
from zwtui.files.document import Notes, listed
from zwtui.files.read.tables.cells import Cell, Row, check_size, too_large
from zwtui.files.read.tables.headings import bare_unit
from zwtui.files.read.tables.long_form import may_be_long

Place = tuple[int, int]
"""Row and column, from 0."""
ROOMY = 1_000_000
"""The library makes room for every cell up to the farthest one; larger sheets are packed for it."""
_WIDEST_GAP = 3
# Day 0 of the two date systems. A duration of a day or more, shown as h:mm, comes as a date just after.
_EPOCHS = (datetime(1899, 12, 31), datetime(1904, 1, 1))


class Fault(str):
    """An error value, or the mark of a formula with no result."""


class Amount(float):
    """A number that is shown as money or a percentage."""


@dataclass
class Worksheet:
    name: str
    is_hidden: bool = False
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hides_lines: bool = False
    is_too_large: bool = False

    def put(self, row: int, column: int, value: object) -> None:
        self.rows.setdefault(row, {})[column] = value

    def spread(self, rows: list[int], columns: list[int]) -> None:
        """Put the cells of a packed sheet back in these rows and columns."""
        self.rows = {
            rows[row]: {columns[at]: value for at, value in values.items()}
            for row, values in self.rows.items()
        }

    def cells(self, notes: Notes, most_rows: int | None = None) -> list[Row]:
        if self.is_too_large:
            raise too_large()
        used = sorted(self.rows)[:most_rows]
        columns = sorted({column for row in used for column in self.rows[row]})
        first_rows = [[str(value) for value in self.rows[row].values()] for row in used[:50]]
        check_size(len(used), len(columns), may_be_long(first_rows))
        filled = self._merged_values(used, columns, notes)
        letters = {column: letter_name(column) for column in with_gaps(columns, _WIDEST_GAP)}
        cells: list[Row] = []
        for row in notes.through(with_gaps(used, 1), 0.4):
            values = self.rows.get(row, {}) | filled.get(row, {})
            cells.append(
                [_cell(values.get(at, ""), f"cell {letter}{row + 1}") for at, letter in letters.items()]
            )
        return cells

    def _merged_values(
        self, rows: list[int], columns: list[int], notes: Notes
    ) -> dict[int, dict[int, object]]:
        """A merged cell's value holds for each row and column under it that has something of its own.

        Text goes only downwards, as across it is a title or the heading of a group.
        """
        filled: dict[int, dict[int, object]] = {}
        spans = []
        for (top, left), (bottom, right) in self.merged:
            value = self.rows.get(top, {}).get(left)
            is_text = type(value) is str and not value[:1].isdigit()
            across = [left] if is_text or len(self.rows.get(top, {})) < 2 else _within(columns, left, right)
            down = [row for row in _within(rows, top, bottom) if not self._holds_units(row)]
            if value is not None and len(down) * len(across) > 1:
                for row in down:
                    filled.setdefault(row, {}).update(dict.fromkeys(across, value))
                if not is_text:
                    spans.append(
                        (f"{letter_name(left)}{top + 1}:{letter_name(right)}{bottom + 1}", len(across))
                    )
        if spans:
            (notes.doubt if any(width > 1 for _, width in spans) else notes.say)(
                f"the value of merged cells was read as that of each: {listed([span for span, _ in spans])}"
            )
        return filled

    def _holds_units(self, row: int) -> bool:
        return all(isinstance(value, str) and bare_unit(value) for value in self.rows[row].values())


def _within(numbers: list[int], low: int, high: int) -> list[int]:
    return numbers[bisect_left(numbers, low) : bisect_right(numbers, high)]


def with_gaps(used: Iterable[int], widest: int) -> list[int]:
    """These rising numbers, and a few from each gap: those part tables as well as a thousand do."""
    kept: list[int] = []
    for number in used:
        kept += range(max(kept[-1] + 1, number - widest) if kept else number, number + 1)
    return kept


def _cell(value: object, place: str) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Cell(f"{value:.15g}", place, True, is_amount=isinstance(value, Amount))
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, date):
        spans = (instant(value) - epoch for epoch in _EPOCHS)
        value = next((span for span in spans if 0 <= span.days <= 60), value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value < timedelta() else ""
        return Cell(f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}", place, True)
    if isinstance(value, datetime) and value.year < 9999:
        value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
    if isinstance(value, date):
        return Cell(format_date(value), place)
    return Cell(clean_name(str(value)), place, isinstance(value, Fault))
