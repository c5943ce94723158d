"""Tables as an .xlsx workbook, with nothing cut off and no text taken for a formula."""

import io
from collections.abc import Iterator
from datetime import datetime

import xlsxwriter

from zwtui.files.write.results import Rows, Value

_CELL_LIMIT = 32_767
# Excel has no earlier dates, and counts a 29 February 1900 that never was.
_FIRST_DATE = datetime(1900, 3, 1)
_DATE_PIXELS = 150


def workbook_bytes(sheets: dict[str, Rows]) -> bytes:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        dated = book.add_format({"num_format": "ddd yyyy-mm-dd hh:mm"})
        for name, rows in sheets.items():
            sheet, date_columns = book.add_worksheet(name), set()
            for line, row in enumerate(_continued(rows)):
                style = None if line else bold
                for column, value in enumerate(row):
                    if isinstance(value, datetime) and value >= _FIRST_DATE:
                        sheet.write_datetime(line, column, value, dated)
                        date_columns.add(column)
                    elif not isinstance(value, str | datetime):
                        sheet.write(line, column, value, style)
                    elif (text := str(value)).startswith("<r>"):
                        # Written whole, this would go into the file as markup.
                        sheet.write_rich_string(line, column, *text[:2], text[2:])
                    else:
                        sheet.write_string(line, column, text, style)
            sheet.freeze_panes(1, 0)
            sheet.autofit(600)
            for column in date_columns:
                sheet.set_column_pixels(column, column, _DATE_PIXELS)
    return data.getvalue()


def _continued(rows: Rows) -> list[list[Value]]:
    """Text that is too long for a cell goes on in further columns, after all the others."""
    table = list(rows)
    for column in range(len(table[0])):
        cells = ((row, row[column]) for row in table)
        long = [(row, text) for row, text in cells if isinstance(text, str) and _size(text) > _CELL_LIMIT]
        first, heading = len(table[0]), str(table[0][column])[:100]
        for row, text in long:
            row[column], *rest = _pieces(text)
            row += [*[None] * (first - len(row)), *rest]
        for place in range(len(table[0]), max((len(row) for row, _ in long), default=0)):
            table[0].append(f"{heading} (part {place - first + 2})")
    return table


def _size(text: str) -> int:
    """As Excel counts: some characters take two places."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le")) // 2


def _pieces(text: str) -> Iterator[str]:
    """Cut after a space where there is one. Joined, they are the text again."""
    room = _CELL_LIMIT if _size(text) == len(text) else _CELL_LIMIT // 2
    while len(text) > room:
        end = text.rfind(", ", 0, room) + 2 if ", " in text[:room] else text.rfind(" ", 0, room) + 1 or room
        yield text[:end]
        text = text[end:]
    yield text
