"""Tables as an .xlsx workbook, with nothing cut off and no text taken for a formula."""

import io
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any

import xlsxwriter

from zwtui.files.write.cell_writer import CELL_LIMIT, FIRST_DATE, cell_size, write_cell
from zwtui.files.write.results import Rows, Value

_DATE_PIXELS = 150
# Columns are measured in the default font. Every system has this one or its like, so pages break alike.
_FONT = {"font_name": "Arial", "font_size": 10}


def workbook_bytes(sheets: dict[str, Rows], add_more: Callable[[Any], None]) -> bytes:
    """`add_more` is given the XlsxWriter workbook once the tables are in it."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "default_format_properties": _FONT}) as book:
        bold = book.add_format({"bold": True})
        dated = book.add_format({"num_format": "ddd yyyy-mm-dd hh:mm"})
        for name, rows in sheets.items():
            sheet, date_columns = book.add_worksheet(name), set()
            for line, row in enumerate(_continued(rows)):
                style = None if line else bold
                for column, value in enumerate(row):
                    is_date = isinstance(value, datetime) and value >= FIRST_DATE
                    if is_date:
                        date_columns.add(column)
                    elif isinstance(value, datetime):
                        value = str(value)
                    write_cell(sheet, line, column, value, dated if is_date else style)
            sheet.freeze_panes(1, 0)
            sheet.autofit(600)
            for column in date_columns:
                sheet.set_column_pixels(column, column, _DATE_PIXELS)
        add_more(book)
    return data.getvalue()


def _continued(rows: Rows) -> list[list[Value]]:
    """Text that is too long for a cell goes on in further columns, after all the others."""
    table = list(rows)
    for column in range(len(table[0])):
        cells = ((row, row[column]) for row in table)
        long = [(row, text) for row, text in cells if isinstance(text, str) and cell_size(text) > CELL_LIMIT]
        first, heading = len(table[0]), str(table[0][column])[:100]
        for row, text in long:
            row[column], *rest = _pieces(text)
            row += [*[None] * (first - len(row)), *rest]
        for place in range(len(table[0]), max((len(row) for row, _ in long), default=0)):
            table[0].append(f"{heading} (part {place - first + 2})")
    return table


def _pieces(text: str) -> Iterator[str]:
    """Cut after a space where there is one. Joined, they are the text again."""
    room = CELL_LIMIT if cell_size(text) == len(text) else CELL_LIMIT // 2
    while len(text) > room:
        end = text.rfind(", ", 0, room) + 2 if ", " in text[:room] else text.rfind(" ", 0, room) + 1 or room
        yield text[:end]
        text = text[end:]
    yield text
