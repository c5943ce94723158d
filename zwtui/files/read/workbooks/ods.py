"""OpenDocument sheets. The workbook library makes room for every empty cell in them, and hides errors."""

import re
from datetime import date, datetime, timedelta
from xml.parsers import expat

from zwtui.files.document import Notes
from zwtui.files.read.tables.cells import MOST_CELLS, UNCOMPUTED, fault_in
from zwtui.files.read.workbooks.formulas import mark_false_zeros
from zwtui.files.read.workbooks.sheet import Amount, Fault, Place, Worksheet

_DURATION = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_DAY_0 = datetime(1899, 12, 30)
_CELLS = ("table:table-cell", "table:covered-table-cell")
_CHUNK = 1 << 18
_Attributes = dict[str, str]


def ods_sheets(content: bytes, notes: Notes) -> list[Worksheet]:
    reader, parser = _OdsReader(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.characters
    for start in range(0, len(content), _CHUNK):
        notes.progress(0.1 * start / len(content))
        parser.Parse(content[start : start + _CHUNK], start + _CHUNK >= len(content))
    return reader.sheets


class _OdsReader:
    def __init__(self) -> None:
        self.sheets: list[Worksheet] = []
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._row = self._column = self._count = self._skipping = 0
        self._rows = 1
        self._cell: _Attributes | None = None
        self._text: list[str] = []
        self._zeros: dict[Place, str] = {}

    def start(self, tag: str, attributes: _Attributes) -> None:
        if self._skipping or tag == "office:annotation" or tag.startswith("draw:"):
            self._skipping += 1
        elif tag in _CELLS:
            self._cell, self._text = attributes, []
        elif tag in ("text:p", "text:s", "text:tab", "text:line-break"):
            self._text.append(" " * min(int(attributes.get("text:c", 1)), 100))
        elif tag == "table:table-row":
            self._rows, self._column = int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag == "table:table":
            is_hidden = attributes.get("table:style-name") in self._hidden_styles
            self.sheets.append(Worksheet(attributes.get("table:name", ""), is_hidden))
            self._row, self._zeros = 0, {}
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false" and tag == "style:table-properties":
            self._hidden_styles.add(self._style)
        if "table:visibility" in attributes and self.sheets:
            self.sheets[-1].hides_lines |= attributes["table:visibility"] != "visible"

    def characters(self, text: str) -> None:
        if self._text and not self._skipping:
            self._text.append(text)

    def end(self, tag: str) -> None:
        if self._skipping:
            self._skipping -= 1
        elif tag in _CELLS and self._cell is not None and self.sheets:
            self._place(self.sheets[-1], self._cell)
            self._cell, self._text = None, []
        elif tag == "table:table-row":
            self._row += self._rows
        elif tag == "table:table":
            mark_false_zeros(self.sheets[-1], self._zeros, trust=True)

    def _place(self, sheet: Worksheet, cell: _Attributes) -> None:
        top, left = self._row, self._column
        self._column += int(cell.get("table:number-columns-repeated", 1))
        value = _value(cell, "".join(self._text))
        if value == "":
            return
        count = self._rows * (self._column - left)
        if not 0 < count <= MOST_CELLS - self._count:
            sheet.is_too_large = True
            return
        self._count += count
        for row in range(top, top + self._rows):
            for column in range(left, self._column):
                sheet.put(row, column, value)
        if value == 0 and "table:formula" in cell:
            self._zeros[top, left] = cell["table:formula"]
        height, width = (int(cell.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height * width > 1:
            sheet.merged.append(((top, left), (top + height - 1, left + width - 1)))


def _value(cell: _Attributes, shown: str) -> object:
    text, is_formula = shown.strip(), "table:formula" in cell
    if cell.get("calcext:value-type") == "error" or (is_formula and fault_in(text)):
        return Fault(text if fault_in(text) else "#VALUE!")
    if cell.get("office:value") and cell.get("office:value-type") != "boolean":
        is_amount = cell.get("office:value-type") in ("currency", "percentage")
        return (Amount if is_amount else float)(cell["office:value"])
    if duration := _DURATION.fullmatch(cell.get("office:time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
        return timedelta(days, hours=hours, minutes=minutes, seconds=seconds) * (-1 if duration[1] else 1)
    if day := cell.get("office:date-value"):
        moment = datetime.fromisoformat(day).replace(tzinfo=None)
        if 0 <= (moment - _DAY_0).days < 60:
            return moment - _DAY_0
        # Midnight is a day with no time, as in the other formats.
        return moment if moment.hour or moment.minute or moment.second else date(*moment.timetuple()[:3])
    if is_formula and not shown and "office:string-value" not in cell:
        return Fault(UNCOMPUTED)
    return cell.get("office:string-value") or text
