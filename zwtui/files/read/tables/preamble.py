"""What stands above a table and belongs to it: its size, and rows of settings."""

from itertools import takewhile

from zwtui.files.document import Notes
from zwtui.files.read.tables import headings
from zwtui.files.read.tables.cells import Row, count_times, filled, has_times

TOP_LINES = 12


def without_size(rows: list[Row], notes: Notes) -> tuple[list[Row], tuple[int, int] | None]:
    """Lines such as `jobs = 4` and `machines = 3` above the table, and what they say."""
    top = list(
        takewhile(lambda row: _size_in(row) or len(filled(row)) < 2 or _is_remark(row), rows[:TOP_LINES])
    )
    size = {kind: count for row in top for kind, count in _size_in(row).items()}
    if len(size) < 2:
        # Half a size may be a product called M, unless it is a comment.
        kept = [[] if _size_in(row) and filled(row)[0].text[0] in "#/" else row for row in top]
    else:
        kept = [[] if _size_in(row) or (_is_remark(row) and min(size.values()) > 1) else row for row in top]
    if kept != top:
        notes.keep_file("it has lines that give its size")
    return kept + rows[len(top) :], (size["products"], size["stages"]) if len(size) == 2 else None


def _size_in(row: Row) -> dict[str, int]:
    return headings.size_in(" ".join(cell.text for cell in filled(row)))


def _is_remark(row: Row) -> bool:
    """A label and a figure, such as `seed = 12`."""
    return len(filled(row)) == 2 and count_times(row) == 1


def with_settings_below(rows: list[Row]) -> list[Row]:
    """Rows such as `Machines,2,1,1` that stand just above the header go just under it."""
    rows = list(rows)
    for line in reversed(range(min(len(rows) - 2, TOP_LINES))):
        row, below = filled(rows[line]), filled(rows[line + 1])
        is_above_header = len(below) >= len(row) > 2 and not has_times(below) and has_times(rows[line + 2])
        if (
            is_above_header
            and has_times(row)
            and headings.setting_in(row[0].text)
            and not headings.setting_in(below[0].text)
        ):
            rows[line : line + 2] = rows[line + 1], rows[line]
    return rows
