"""Opening a workbook (.xlsx, .xls, .xlsb, .ods), and choosing its sheet of times."""

import fnmatch
import io
import math
import struct
import zipfile
import zlib
from dataclasses import replace
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from zwtui.engine.errors import InputError
from zwtui.engine.plant.names import clean_name, quoted
from zwtui.engine.plant.recipe import Recipe
from zwtui.files.document import Dialect, NotATable, Notes, ReadOptions
from zwtui.files.read.tables.cells import MOST_CELLS
from zwtui.files.read.tables.choosing import NO_TABLE, choose_likeliest, faults_of
from zwtui.files.read.tables.layout import find_table
from zwtui.files.read.tables.recipe_table import read_rows
from zwtui.files.read.workbooks.library import has_password, library_sheets
from zwtui.files.read.workbooks.ods import ods_sheets
from zwtui.files.read.workbooks.sheet import Worksheet
from zwtui.files.read.workbooks.xls import xls_sheets
from zwtui.files.read.workbooks.xlsx import xlsx_sheets

MAX_UNPACKED = 100 * 1024 * 1024
_ROWS_LOOKED_AT = 80
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, ExpatError, EOFError, NotImplementedError, OSError)
_BAD_CONTENT = (ValueError, LookupError, OverflowError, struct.error)
_HIDES_ERRORS = "in this format a formula with no result looks empty too; save it as .xlsx to be sure"


def read_workbook(data: bytes, options: ReadOptions, notes: Notes) -> Recipe:
    notes.keep_file("it is a workbook")
    found, is_binary = _sheets(data, notes)
    sheets = [
        sheet
        for sheet in found
        if (sheet.rows or sheet.is_too_large) and (not sheet.is_hidden or sheet.name == options.sheet)
    ]
    if not sheets:
        raise InputError(
            "the workbook is empty" + (", but for hidden sheets" if any(s.rows for s in found) else "")
        )
    names = [clean_name(sheet.name) for sheet in sheets]
    faults = [_faults_of(sheet, notes) for sheet in sheets] if len(sheets) > 1 else [[]]
    taken = choose_likeliest("sheet", names, faults, options.sheet, notes)
    if sheets[taken].hides_lines:
        notes.say("the sheet has hidden rows or columns, which are read like the others")
    try:
        recipe = read_rows(sheets[taken].cells(notes), Dialect(delimiter="\t"), options, notes)[0]
    except InputError as error:
        others = f" (--sheet picks another of the {len(names)})" if len(names) > 1 else ""
        remark = f"; {_HIDES_ERRORS}" if is_binary and "missing" in str(error) else ""
        raise InputError(f"sheet {quoted(names[taken])}, {error}{others}{remark}") from None
    assert notes.reading
    notes.reading = replace(notes.reading, sheet=names[taken])
    if is_binary and notes.first_empty:
        notes.doubt(f"{notes.first_empty} is empty, but {_HIDES_ERRORS}")
    return recipe


def _faults_of(sheet: Worksheet, notes: Notes) -> list[str]:
    unheard = Notes(on_progress=lambda share: notes.progress())
    try:
        return faults_of(find_table(sheet.cells(unheard, _ROWS_LOOKED_AT), None, unheard), sheet.name)
    except InputError:
        return NO_TABLE


def _sheets(data: bytes, notes: Notes) -> tuple[list[Worksheet], bool]:
    """The sheets, and whether they are in one of the binary formats."""
    try:
        if not data.startswith(b"PK"):
            return xls_sheets(data, notes), True
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _unpacked_sheets(data, archive, notes), "xl/workbook.bin" in archive.namelist()
    except InputError:
        raise
    except (*_DAMAGE, *_BAD_CONTENT):
        raise InputError("cannot be read as a workbook: it is damaged") from None


def _check_stated_sizes(archive: zipfile.ZipFile) -> None:
    """Each sheet of an .xlsb begins with its first and last row and column."""
    for part in fnmatch.filter(archive.namelist(), "xl/worksheets/*.bin"):
        _, found, rest = archive.read(part)[:400].partition(b"\x94\x01\x10")
        if found and math.prod(struct.unpack_from("<4I", rest)[1::2]) > MOST_CELLS:
            raise InputError("a sheet reaches too far to be read from an .xlsb; save the workbook as .xlsx")


def _unpacked_sheets(data: bytes, archive: zipfile.ZipFile, notes: Notes) -> list[Worksheet]:
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
        raise InputError(f"the workbook unpacks to over the limit of {MAX_UNPACKED >> 20} MB")
    parts = archive.namelist()
    manifest = "META-INF/manifest.xml"
    if any(entry.flag_bits & 1 for entry in archive.infolist()) or (
        manifest in parts and b"encryption-data" in archive.read(manifest)
    ):
        raise has_password()
    if "xl/workbook.xml" in parts:
        return xlsx_sheets(data, archive, notes)
    if "xl/workbook.bin" in parts:
        _check_stated_sizes(archive)
        return library_sheets(data, notes)
    if "content.xml" in parts and ("mimetype" not in parts or b"spreadsheet" in archive.read("mimetype")):
        return ods_sheets(archive.read("content.xml"), notes)
    if {"word/document.xml", "ppt/presentation.xml", "content.xml"} & set(parts):
        raise NotATable("this seems to be a text document or slides, not a workbook")
    raise NotATable("this is a zip archive, not a workbook that zwtui knows")
