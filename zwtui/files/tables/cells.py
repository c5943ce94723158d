"""Cells that remember their place, and tables of them."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from zwtui.engine.errors import InputError
from zwtui.engine.recipe import MAX_BATCHES, MAX_STAGES
from zwtui.engine.times import unit_named

NO_TIME = {"-", "--", "–", "—", "n/a", "n.a.", "na"}
_FIGURE = r"\.?\d(?:[\d.,:' \u00a0\u202f’]*\d)?\.?(?:e[+-]?\d+)?"
_TIME = re.compile(rf"[-+−]?(?:,?{_FIGURE}\s*(?:[a-z]+\.?\s*|$))+")
_LONGEST_TIME = 80
# The long form of the largest recipe, with a few columns to spare.
MOST_CELLS = 6 * MAX_BATCHES * MAX_STAGES


class Cell(NamedTuple):
    """`exact` is a workbook's own number, whose point is never a thousands mark."""

    text: str
    place: str
    exact: bool = False
    unit: str | None = None


Row = list[Cell]


@dataclass
class Table:
    """Rows of one width, as they lie in the file."""

    header: Row | None
    body: list[Row]
    titles: list[Row]


@dataclass
class Labelled:
    """Values with the labels of their rows and columns, where the file has any."""

    corner: str
    columns: Row | None
    rows: Row | None
    values: list[Row]

    def turned(self) -> "Labelled":
        return Labelled(self.corner, self.rows, self.columns, columns_of(self.values))


def columns_of(rows: list[Row]) -> list[Row]:
    return [list(column) for column in zip(*rows, strict=True)]


@lru_cache(maxsize=4096)
def is_number(text: str) -> bool:
    """Whether the text is meant as a time, though perhaps not a valid one."""
    if text.isdigit():
        return True
    text = text.casefold()
    if len(text) > _LONGEST_TIME or not _TIME.fullmatch(text):
        return False
    return all(unit_named(word) or word == "e" for word in re.findall("[a-z]+", text))


def is_time(text: str) -> bool:
    return bool(text) and (is_number(text) or text.casefold() in NO_TIME)


def filled(row: Row) -> Row:
    return [cell for cell in row if cell.text]


def count_times(row: Row) -> int:
    return sum(is_time(cell.text) for cell in row)


def is_numbering(cells: Row, codes: bool = False) -> bool:
    """1, 2, 3, ... or 0, 1, 2, ...; with `codes`, also 101, 102, 103, ..."""
    texts = [cell.text.rstrip(".") for cell in cells]
    if not texts or not all(text.isdecimal() and len(text) < 20 for text in texts):
        return False
    first = int(texts[0])
    return (first < 2 or (codes and first >= 100)) and all(
        int(text) == n for n, text in enumerate(texts, first)
    )


def too_large() -> InputError:
    return InputError(f"the table is over the limits of {MAX_BATCHES:,} products and {MAX_STAGES} stages")


def check_size(rows: int, columns: int, may_be_long: bool = False) -> None:
    """Refuse at once what no reading can bring within the limits; the margins are for titles and totals."""
    longer, shorter = max(rows, columns), min(rows, columns)
    may_be_long_form = may_be_long and columns <= 12 and rows * columns <= MOST_CELLS
    if shorter > 2 * MAX_STAGES + 50 or (longer > 2 * MAX_BATCHES + 50 and not may_be_long_form):
        raise too_large()
