"""Whether a workbook on disk may be replaced: only if zwtui wrote it, and nothing has been added since."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from xml.etree import ElementTree

from zwtui.engine.errors import InputError
from zwtui.engine.plant.names import quoted
from zwtui.files import plant_sheets as layout
from zwtui.files.read.reading import MAX_BYTES, describe, read_bytes
from zwtui.files.read.workbooks.book import MAX_UNPACKED

RESULT_SHEETS = ("Ranking", "Slack", "Timetable")
PRINTED_SHEETS = ("Plan", "Work lists", "Orders")
_PLANT_SHEETS = (*layout.SHEETS, layout.CHOICES_SHEET)
_NOT_OURS = "it is not an .xlsx workbook that zwtui wrote"
_UNREADABLE = (
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    EOFError,
    KeyError,
    RuntimeError,
    ValueError,
)
# The parts that any spreadsheet program writes for plain cells.
_USUAL_PARTS = re.compile(
    r".*(/|\.rels)|\[content_types\]\.xml|docprops/.*|docmetadata/.*"
    r"|xl/((workbook|styles|sharedstrings|calcchain|metadata)\.xml|(worksheets|theme|printersettings|persons)/.*)"
)
_PART_NAMES = {"comment": "comments", "chart": "a chart", "media": "a picture", "pivot": "a pivot table"}
_IN_SHEETS = {
    rb"<(\w+:)?f[ >/]": "formulas",
    rb"<(\w+:)?hyperlink ": "links",
    rb"<(\w+:)?cfRule ": "conditional formats",
    rb"<(\w+:)?sheetProtection [^>]*sheet=\"(1|true)": "a protected sheet",
}


def why_keep_from_plant(path: Path) -> str | None:
    """Why a plant workbook must not be written over this file; None if it may."""
    return _why_keep(path, _beyond_a_plant)


def why_keep_from_export(path: Path) -> str | None:
    """Why exported results must not be written over this file; None if they may."""
    return _why_keep(path, _beyond_an_export)


def _why_keep(path: Path, judge: Callable[[bytes, zipfile.ZipFile], str | None]) -> str | None:
    try:
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        return f"it cannot be read: {describe(error)}"
    if not data.startswith((b"PK", b"\xd0\xcf")):
        return None
    try:
        archive = zipfile.ZipFile(path if len(data) > MAX_BYTES else io.BytesIO(data))
        with archive:
            return judge(data, archive)
    except (*_UNREADABLE, OSError):
        return _NOT_OURS


def _beyond_a_plant(data: bytes, archive: zipfile.ZipFile) -> str | None:
    if _sheet_names(archive)[: len(RESULT_SHEETS)] == list(RESULT_SHEETS):
        return "it holds exported results"
    try:
        document = read_bytes(data, "")
    except InputError:
        return "it does not open as a plant workbook"
    if document.plant_text is None:
        return _NOT_OURS
    addition = next(_additions(archive, _PLANT_SHEETS), None) or next(_markings(archive), None)
    return f"it holds {addition}, which saving would lose" if addition else document.keep_file_because


def _beyond_an_export(data: bytes, archive: zipfile.ZipFile) -> str | None:
    if _sheet_names(archive)[: len(RESULT_SHEETS)] != list(RESULT_SHEETS):
        return "it is a workbook that holds something other than exported results"
    addition = next(_additions(archive, (*RESULT_SHEETS, *PRINTED_SHEETS)), None)
    return addition and f"it holds {addition}, which exporting would lose"


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as stream:
        return stream.read(MAX_UNPACKED)


def _sheet_names(archive: zipfile.ZipFile) -> list[str]:
    book = ElementTree.fromstring(_part(archive, "xl/workbook.xml"))
    return [sheet.get("name", "") for sheet in book.iterfind("{*}sheets/{*}sheet")]


def _additions(archive: zipfile.ZipFile, sheets: Collection[str]) -> Iterator[str]:
    """What the workbook holds beside plain values on these sheets, in words."""
    folded = {name.casefold() for name in sheets}
    yield from (
        f"the sheet {quoted(name)}" for name in _sheet_names(archive) if name.casefold() not in folded
    )
    unusual = [part for part in map(str.casefold, archive.namelist()) if not _USUAL_PARTS.fullmatch(part)]
    yield from (what for word, what in _PART_NAMES.items() if any(word in part for part in unusual))
    yield from (f"the part {quoted(part)}" for part in unusual)
    for part in archive.namelist():
        if part.casefold().startswith("xl/worksheets/"):
            xml = _part(archive, part)
            yield from (what for pattern, what in _IN_SHEETS.items() if re.search(pattern, xml))
    book = ElementTree.fromstring(_part(archive, "xl/workbook.xml"))
    for name in book.iterfind("{*}definedNames/{*}definedName"):
        if not name.get("name", "").startswith("_xlnm."):
            yield f"the named range {quoted(name.get('name', ''))}"


def _is_black(colour: ElementTree.Element) -> bool:
    """Plain text has the theme's colour 1, or the palette's black or automatic colour."""
    return (
        colour.get("rgb", "000000").endswith("000000")
        and colour.get("theme", "1") == "1"
        and colour.get("indexed", "8") in ("0", "8", "64", "32767")
        and not float(colour.get("tint", 0))
    )


def _markings(archive: zipfile.ZipFile) -> Iterator[str]:
    """Colour and striking out, with which people mark rows as urgent or done."""
    styles = ElementTree.fromstring(_part(archive, "xl/styles.xml"))
    fills, fonts = styles.findall("{*}fills/{*}fill"), styles.findall("{*}fonts/{*}font")
    for style in styles.iterfind("{*}cellXfs/{*}xf"):
        fill = dict(enumerate(fills)).get(int(style.get("fillId", 0)), styles)
        font = dict(enumerate(fonts)).get(int(style.get("fontId", 0)), styles)
        for colour in fill.iterfind("{*}patternFill[@patternType='solid']/{*}fgColor"):
            if not colour.get("rgb", "").upper().endswith(layout.HEADING_FILL):
                yield "coloured cells"
        if any(not _is_black(colour) for colour in font.iterfind("{*}color")):
            yield "coloured text"
        if any(strike.get("val", "1") in ("1", "true") for strike in font.iterfind("{*}strike")):
            yield "text that is struck out"
