"""The cells of an .xlsx file.

Read from its XML, as no library gives a cell's formula, saved result and format together, at the cost
of the filled cells alone.
"""

import codecs
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from zwtui.files.document import Notes
from zwtui.files.read.tables.cells import UNCOMPUTED, fault_in
from zwtui.files.read.tables.headings import bare_unit
from zwtui.files.read.workbooks.formulas import check_zeros
from zwtui.files.read.workbooks.number_formats import NumberReader, format_code, shows_amount, time_reader
from zwtui.files.read.workbooks.sheet import (
    DAY_0,
    DAY_0_OF_1904,
    Amount,
    Fault,
    Place,
    Worksheet,
    column_of,
    dated,
    place_of,
)

_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")
_CONTROLS_AS_SPACES = bytes.maketrans(bytes(range(32)), b" " * 32)
_TRUE = ("1", "true")
_ROWS_AT_A_TIME = 500


class XlsxReader:
    def __init__(self, archive: zipfile.ZipFile, notes: Notes) -> None:
        self._archive, self._notes = archive, notes
        self._paths = {path.casefold(): path for path in archive.namelist()}
        self._book = self._part("xl/workbook.xml")
        self._day_0 = DAY_0_OF_1904 if self._has_flag("workbookPr", "date1904") else DAY_0
        self._strings = self._part("xl/sharedstrings.xml").findall("{*}si")
        self._readers = self._number_readers(self._part("xl/styles.xml"))
        self._value = cache(self._value_of)

    def sheets(self) -> list[Worksheet]:
        targets = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).casefold()[1:]
            for link in self._part("xl/_rels/workbook.xml.rels")
        }
        sheets = []
        for entry in self._book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in entry.items() if key.endswith("}id")), None)
            sheets.append(Worksheet(entry.get("name", ""), entry.get("state", "visible") != "visible"))
            if (target := targets.get(link)) and "chartsheets/" not in target:
                sheets[-1].rest = rest = self._fill(sheets[-1], self._paths[target])
                next(rest, None)
        return sheets

    def _part(self, path: str) -> Element:
        """The root of a part of the file; an empty element if there is no such part."""
        if path not in self._paths:
            return Element("")
        return ElementTree.fromstring(_mended(self._archive.read(self._paths[path])))

    def _has_flag(self, tag: str, flag: str) -> bool:
        return any(element.get(flag) in _TRUE for element in self._book.iterfind("{*}" + tag))

    def _number_readers(self, styles: Element) -> dict[str, NumberReader]:
        """By the number of a cell style, what makes a date, a duration or an amount of its numbers."""
        codes = {
            int(entry.get("numFmtId", 0)): entry.get("formatCode", "")
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        readers = {}
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            code = format_code(int(style.get("numFmtId", 0)), codes)
            readers[str(number)] = time_reader(code, self._day_0) or (Amount if shows_amount(code) else float)
        words = (re.match(r'[0#].*?" ?(\w+)\.? ?"', code) for code in codes.values())
        if units := sorted({unit for word in words if word and (unit := bare_unit(word[1]))}):
            self._notes.say(
                f"units that only cell formats show ({', '.join(units)}) were not read; "
                "put them in the headings"
            )
        return readers

    def _fill(self, sheet: Worksheet, path: str) -> Iterator[None]:
        """Put the cells in the sheet, with pauses, so that no more rows are read than are wanted."""
        formulas: dict[Place, str] = {}
        row = -1
        xml = _mended(self._archive.read(path))
        stream = io.BytesIO(xml)
        for _, element in ElementTree.iterparse(stream):
            name = _local_name(element.tag)
            if name in ("c", "v"):
                continue
            if name in ("row", "col"):
                sheet.hides_lines |= element.get("hidden") in _TRUE
            if name == "row":
                # A row or a cell that gives no place follows the one before.
                first = element[0].get("r") if len(element) else None
                row = place_of(first)[0] if first else int(element.get("r", row + 2)) - 1
                self._add_row(sheet, row, element, formulas)
                element.clear()
                if row % 16 == 0:
                    self._notes.progress(0.1 * stream.tell() / len(xml))
                if len(sheet.rows) % _ROWS_AT_A_TIME == 0 and sheet.rows:
                    yield
            elif name == "mergeCell":
                corners = element.get("ref", "").split(":")
                sheet.merged.append((place_of(corners[0]), place_of(corners[-1])))
        # Programs that cannot compute formulas save 0 for each, and ask the spreadsheet to compute them all.
        if self._has_flag("calcPr", "fullCalcOnLoad"):
            check_zeros(sheet, formulas)
            results = (sheet.get(*place) for place in formulas)
            if not any(result and not isinstance(result, Fault) for result in results):
                for place in sheet.unsure_zeros:
                    sheet.put(*place, Fault(UNCOMPUTED))
                sheet.unsure_zeros = []

    def _add_row(self, sheet: Worksheet, row: int, cells: Element, formulas: dict[Place, str]) -> None:
        namespace = cells.tag.removesuffix("row")
        value_tag, formula_tag = namespace + "v", namespace + "f"
        values: dict[int, object] = {}
        column = -1
        for cell in cells:
            reference = cell.get("r")
            column = column_of(reference.rstrip("0123456789")) if reference else column + 1
            kind, formula = cell.get("t"), cell.findtext(formula_tag)
            text = cell.findtext(value_tag) or ""
            if kind == "inlineStr":
                text = "".join(map(_text, cell.iterfind("{*}is"))) or text
            if formula is not None:
                formulas[row, column] = formula
                if not text and kind != "str":
                    values[column] = Fault(UNCOMPUTED)
            if text and (value := self._value(text, kind, cell.get("s"))) != "":
                values[column] = value
        if values:
            sheet.rows.setdefault(row, {}).update(values)

    def _value_of(self, text: str, kind: str | None, style: str | None) -> object:
        if kind == "s":
            return _text(self._strings[int(text)])
        if kind == "e":
            return Fault(text if fault_in(text) else "#VALUE!")
        if kind == "b":
            return text in _TRUE
        read = self._readers.get(style or "0", float)
        with suppress(ValueError):
            if kind in (None, "n"):
                return read(float(text))
            if kind == "d":
                return self._spelt_out(text, read)
        return text

    def _spelt_out(self, text: str, read: NumberReader) -> object:
        """The date or duration of a cell that gives it in ISO form, as Strict files do."""
        iso = text if "-" in text else f"{self._day_0.date()}T{text}"
        span = datetime.fromisoformat(iso).replace(tzinfo=None) - self._day_0
        value = read(span / timedelta(1))
        return dated(self._day_0, span, shows_time=False) if isinstance(value, float) else value


@cache
def _local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _text(item: Element) -> str:
    """The text of a string and its runs, without their phonetic guides."""
    parts = (part for child in item for part in (child, *child) if not child.tag.endswith("rPh"))
    text = "".join(part.text or "" for part in parts if _local_name(part.tag) == "t")
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)


def _mended(xml: bytes) -> bytes:
    """The XML less the slips that exporters make: control characters, padding and undeclared prefixes."""
    if xml.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return xml
    xml = xml.translate(_CONTROLS_AS_SPACES).strip()
    for prefix in set(re.findall(rb" (\w+):\w+=", xml[:20_000])) - {b"xml", b"xmlns"}:
        if b"xmlns:" + prefix not in xml:
            xml = re.sub(rb"<[\w:]+", rb'\g<0> xmlns:%b="%b"' % (prefix, prefix), xml, count=1)
    return xml
