"""Taking out of a table what is not a time of a product on a stage: totals, due dates, remarks."""

import re
from itertools import compress

import numpy as np

from zwtui.engine.errors import InputError
from zwtui.engine.names import quoted
from zwtui.files.document import Notes, listed
from zwtui.files.tables import headings
from zwtui.files.tables.cells import Cell, Labelled, Row, columns_of, filled, is_number, is_numbering
from zwtui.files.tables.headings import means
from zwtui.files.tables.numbers import rough_value

_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{2,4}\b.*")
_PLACEHOLDERS = {"-", "n/a", "nan", "tbd", "tba", "tbc", "todo", "?", "??", "???", "#n/a", "#ref!", "#value!"}


def times_only(table: Labelled, notes: Notes) -> tuple[Labelled, tuple[Cell, Row] | None]:
    """The products and stages alone, and the heading and cells of a batches column."""
    labels = table.rows or []
    batches = None
    for index, (heading, column) in enumerate(
        zip(table.columns or [], columns_of(table.values), strict=False)
    ):
        is_count = means(headings.BATCHES, heading.text) or heading.text.casefold() == "batch"
        if is_count and (means(headings.BATCHES, heading.text) or _counts(column)):
            batches = index
            break
    kept = [
        index != batches and _is_stage(table.columns[index] if table.columns else None, column, notes)
        for index, column in enumerate(columns_of(table.values))
    ]
    if not any(kept):
        raise InputError("found no column of times")
    stages = _kept_columns(table, kept)
    kept_rows = _not_totals(stages.turned(), "row", notes) if labels else [True] * len(table.values)
    stages = _kept_columns(stages.turned(), kept_rows).turned()
    if stages.columns:
        stages = _kept_columns(stages, _not_totals(stages, "column", notes))
    if stages.columns and sum(kept) + (batches is not None) < len(kept):
        notes.say(f"the stages are {listed([cell.text for cell in stages.columns])}; --ignore leaves one out")
    for cell in stages.rows or []:
        if means(headings.PLANT_DETAIL, cell.text):
            notes.say(f"{quoted(cell.text)} ({cell.place}) was read as a product; --ignore leaves it out")
    if batches is None or table.columns is None:
        return stages, None
    return stages, (table.columns[batches], [row[batches] for row in compress(table.values, kept_rows)])


def _counts(column: Row) -> bool:
    """`Batch` heads counts, unless it numbers the rows."""
    return all(cell.text.isdecimal() and len(cell.text) < 3 for cell in column) and not is_numbering(column)


def _kept_columns(table: Labelled, kept: list[bool]) -> Labelled:
    columns = table.columns and list(compress(table.columns, kept))
    return Labelled(table.corner, columns, table.rows, [list(compress(row, kept)) for row in table.values])


def _is_stage(heading: Cell | None, column: Row, notes: Notes) -> bool:
    """A column with any number in it stays, so that a typo is an error and not a lost stage."""
    title = heading.text if heading else ""
    cells = filled(column)
    has_figures = any(
        is_number(cell.text) or (cell.text[0].isdigit() and " " not in cell.text)
        for cell in cells
        if not _DATE.fullmatch(cell.text)
    )
    is_index = heading is not None and not title and len(column) > 1 and is_numbering(column)
    claims_times = means(headings.STAGE_LABEL, title) or headings.split_unit(title)[1] or not cells
    has_no_text = all(cell.text.casefold() in _PLACEHOLDERS for cell in cells)
    if not headings.is_not_a_stage(title) and not is_index and (has_figures or claims_times or has_no_text):
        return True
    notes.leave_out(
        f"the column {quoted(title)}" if title else f"the column with {quoted(cells[0].text, 24)}"
    )
    return False


def _not_totals(table: Labelled, noun: str, notes: Notes) -> list[bool]:
    """Which columns are not totals. A label is not enough, as a product may be called Total."""
    assert table.columns is not None
    labels = [cell.text for cell in table.columns]
    named = [means(headings.TOTAL, label) for label in labels]
    summary = [
        noun == "row" and (means(headings.SUMMARY, label) or means(headings.REMARK, label))
        for label in labels
    ]
    plain = [bool(label) and not (a or b) for label, a, b in zip(labels, named, summary, strict=True)]
    if not any(plain):
        return [True] * len(labels)
    values = np.array([[rough_value(cell.text) for cell in row] for row in table.values])
    parts = np.nan_to_num(values[:, plain])
    # Units that differ from stage to stage spoil the sums, but the label still holds.
    mixed_units = len({headings.split_unit(label)[1] for label in labels} - {None}) > 1
    kept = []
    for index, (cell, column) in enumerate(zip(table.columns, values.T, strict=True)):
        stated = ~np.isnan(column)
        is_sum = stated.any() and np.allclose(column[stated], parts.sum(axis=1)[stated], rtol=1e-3)
        is_largest = mixed_units or (column[stated] >= parts.max(axis=1)[stated]).all()
        is_after_all = not any(plain[index:])
        is_total = (named[index] and (is_sum or is_largest)) or (not cell.text and is_sum)
        kept.append(not (is_total or (summary[index] and is_after_all)))
        if not kept[-1]:
            notes.leave_out(f"the {noun} {quoted(cell.text)}" if cell.text else f"the {noun} of totals")
        elif named[index]:
            notes.say(f"the {noun} {quoted(cell.text)} is not a sum, so it was kept; --ignore leaves it out")
    last = values[:, -1]
    if (
        all(plain)
        and len(labels) > 2
        and len(values) > 1 + (noun == "row")
        and last.any()
        and np.allclose(last, values[:, :-1].sum(axis=1))
    ):
        notes.say(f"the {noun} {quoted(labels[-1])} is the sum of the others; --ignore it if it is a total")
    return kept
