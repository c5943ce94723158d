"""The XML of an .xlsx file, for what the workbook library hides or would spend gigabytes on."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from itertools import groupby, islice
from typing import NamedTuple
from xml.etree import ElementTree

from zwtui.engine.plant.names import letter_name
from zwtui.files.document import Notes
from zwtui.files.read.tables.cells import MOST_CELLS, UNCOMPUTED, fault_in
from zwtui.files.read.tables.headings import bare_unit
from zwtui.files.read.workbooks.formulas import mark_false_zeros, place_of
from zwtui.files.read.workbooks.library import library_sheets
from zwtui.files.read.workbooks.sheet import ROOMY, Amount, Fault, Place, Worksheet

_TAG = re.compile(rb"<(?:\w+:)?(?:row\b([^>]*)>|c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))", re.DOTALL)
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]*\d+)["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*)")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)\b[^>/]*>([^<]+)")
_DATA = re.compile(rb"<((?:\w+:)?)sheetData>.*</(?:\w+:)?sheetData>", re.DOTALL)
_AMOUNT_FORMATS = ("5", "6", "7", "8", "9", "10", "42", "44")
# Only a table's first row is asked.
_CELLS_STYLED = 5_000


class _Written(NamedTuple):
    place: Place
    attributes: bytes
    content: bytes


def xlsx_sheets(data: bytes, archive: zipfile.ZipFile, notes: Notes) -> list[Worksheet]:
    paths = _sheet_paths(archive)
    texts = {name: archive.read(path) for name, path in paths.items()}
    packed = {name: _packed(text, notes) for name, text in texts.items() if _is_sparse(text)}
    if packed:
        data = _with_parts(archive, {paths[name]: text for name, (text, _, _) in packed.items()})
    sheets = library_sheets(data, notes)
    # Programs that cannot compute formulas save 0 for each, and ask the spreadsheet to compute them all.
    is_stale = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', archive.read("xl/workbook.xml")))
    styles = (
        archive.read("xl/styles.xml").decode(errors="replace")
        if "xl/styles.xml" in archive.namelist()
        else ""
    )
    amounts = _amount_styles(styles)
    for sheet in sheets:
        if sheet.name in packed:
            _, rows, columns = packed[sheet.name]
            sheet.is_too_large = not rows
            sheet.spread(rows, columns)
        text = texts.get(sheet.name, b"")
        sheet.hides_lines = bool(re.search(rb'<(?:row|col) [^>]*hidden="(?:1|true)"', text))
        if _FORMULA.search(text) or b't="e"' in text:
            _add_faults(sheet, text, is_stale, notes)
        if amounts:
            _mark_amounts(sheet, text, amounts, notes)
    _note_units_in_formats(styles, notes)
    return sheets


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    paths = {path.casefold(): path for path in archive.namelist()}
    return {
        sheet.get("name", ""): paths[target]
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and (target := targets.get(link, "").casefold()) in paths
    }


def _written_cells(text: bytes, notes: Notes) -> Iterator[_Written]:
    """A row or cell that gives no place follows the one before."""
    row = column = -1
    for tag in _TAG.finditer(text):
        reference = _REFERENCE.search(tag[1] or tag[2] or b"")
        if tag[1] is not None:
            row, column = int(reference[1]) - 1 if reference else row + 1, -1
            notes.progress(0.1 * tag.start() / len(text))
            continue
        row, column = place_of(reference[1].decode()) if reference else (row, column + 1)
        if tag[3]:
            yield _Written((row, column), _REFERENCE.sub(b"", tag[2]), tag[3])


def _is_sparse(text: bytes) -> bool:
    rows = set(re.findall(rb"""\sr=["'][A-Z]*(\d{1,7})["']""", text))
    columns = set(re.findall(rb"""\sr=["']([A-Z]{1,3})\d""", text))
    width = max((place_of(letters.decode() + "1")[1] + 1 for letters in columns), default=0)
    return max(map(int, rows), default=0) * width > max(ROOMY, len(text) // 10)


def _packed(text: bytes, notes: Notes) -> tuple[bytes, list[int], list[int]]:
    """The sheet without its empty rows and columns, and where each that is left lay. None are if too many."""
    cells = sorted(_written_cells(text, notes))
    rows, columns = (sorted({cell.place[way] for cell in cells}) for way in (0, 1))
    if len(rows) * len(columns) > MOST_CELLS:
        cells, rows = [], []
    letters = {column: letter_name(at).encode() for at, column in enumerate(columns)}

    def rewritten(match: re.Match[bytes]) -> bytes:
        prefix, parts = match[1], []
        for number, (_, line) in enumerate(groupby(cells, lambda cell: cell.place[0]), 1):
            parts.append(b'<%brow r="%d">' % (prefix, number))
            parts += [
                b'<%bc r="%b%d"%b>%b</%bc>' % (prefix, letters[place[1]], number, attributes, content, prefix)
                for place, attributes, content in line
            ]
            parts.append(b"</%brow>" % prefix)
        return b"<%bsheetData>%b</%bsheetData>" % (prefix, b"".join(parts), prefix)

    return re.sub(rb"<(?:\w+:)?dimension [^>]*/>", b"", _DATA.sub(rewritten, text, count=1)), rows, columns


def _with_parts(archive: zipfile.ZipFile, parts: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as copy:
        for path in dict.fromkeys(archive.namelist()):
            copy.writestr(path, parts.get(path) or archive.read(path))
    return data.getvalue()


def _add_faults(sheet: Worksheet, text: bytes, is_stale: bool, notes: Notes) -> None:
    zeros: dict[Place, str] = {}
    has_results = False
    for place, attributes, content in _written_cells(text, notes):
        formula = _FORMULA.search(content)
        if not formula and b't="e"' not in attributes:
            continue
        value = match[1].decode(errors="replace") if (match := _VALUE.search(content)) else ""
        if b't="e"' in attributes:
            sheet.put(*place, Fault(value if fault_in(value) else "#VALUE!"))
        elif not value and b't="str"' not in attributes:
            sheet.put(*place, Fault(UNCOMPUTED))
        elif value == "0" and formula and is_stale:
            zeros[place] = formula[1].decode(errors="replace")
        else:
            has_results |= bool(value)
    mark_false_zeros(sheet, zeros, trust=has_results)


def _amount_styles(styles: str) -> set[bytes]:
    """The numbers of the cell styles that show money or a percentage."""
    own = re.findall(r'<numFmt numFmtId="(\d+)" formatCode="[^"]*(?:[%€£¥]|\$(?!-))', styles)
    used = re.findall(r'<xf\b(?:[^>]*\snumFmtId="(\d+)")?', styles.partition("<cellXfs")[2])
    return {b"%d" % at for at, number in enumerate(used) if number in own or number in _AMOUNT_FORMATS}


def _mark_amounts(sheet: Worksheet, text: bytes, styles: set[bytes], notes: Notes) -> None:
    for (row, column), attributes, _ in islice(_written_cells(text, notes), _CELLS_STYLED):
        style, value = re.search(rb'\ss="(\d+)"', attributes), sheet.rows.get(row, {}).get(column)
        if style and style[1] in styles and isinstance(value, float):
            sheet.put(row, column, Amount(value))


def _note_units_in_formats(styles: str, notes: Notes) -> None:
    units = {
        bare_unit(word) for word in re.findall(r'formatCode="[0#][^"]*?&quot; ?(\w+)\.? ?&quot;', styles)
    }
    if shown := sorted(filter(None, units)):
        notes.say(
            f"units that only cell formats show ({', '.join(shown)}) were not read; put them in the headings"
        )
