"""Opening a workbook (.xlsx, .xls, .xlsb, .ods), and choosing its sheet of times."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from zwtui.engine.errors import InputError
from zwtui.engine.plant.names import clean_name, quoted
from zwtui.engine.plant.recipe import Recipe
from zwtui.files.document import Dialect, NotATable, Notes, ReadOptions
from zwtui.files.plant_sheets import is_marked
from zwtui.files.read.tables.choosing import NO_TABLE, choose_likeliest, faults_of
from zwtui.files.read.tables.layout import find_table
from zwtui.files.read.tables.recipe_table import read_rows
from zwtui.files.read.workbooks.ods import ods_sheets
from zwtui.files.read.workbooks.sheet import Worksheet, damaged, has_password
from zwtui.files.read.workbooks.xlsx import XlsxReader

MAX_UNPACKED = 100 * 1024 * 1024
_ROWS_LOOKED_AT = 80
_BAD_PACKING = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError)
_BAD_CONTENT = (ParseError, ExpatError, ValueError, LookupError, OverflowError, struct.error)
_HIDES_ERRORS = "in this format a formula with no result looks empty too; save it as .xlsx to be sure"


def read_workbook(data: bytes, options: ReadOptions, notes: Notes) -> Recipe:
    with _refusing_damage():
        found, is_binary = _sheets(data, notes)
    if any(is_marked(sheet.rows) for sheet in found):
        from zwtui.files.read.plant_workbook import read_plant_workbook

        with _refusing_damage():
            for sheet in found:
                list(sheet.rest)
        return read_plant_workbook(found, options, notes)
    notes.keep_file("it is a workbook")
    sheets = [
        sheet
        for sheet in found
        if (sheet.rows or sheet.is_too_large) and (not sheet.is_hidden or sheet.name == options.sheet)
    ]
    if not sheets:
        if any(sheet.rows for sheet in found):
            raise InputError("the workbook is empty, but for hidden sheets")
        raise InputError("the workbook is empty")
    names = [clean_name(sheet.name) for sheet in sheets]
    faults = [_faults_of(sheet, notes) for sheet in sheets] if len(sheets) > 1 else [[]]
    taken = choose_likeliest("sheet", names, faults, options.sheet, notes)
    with _refusing_damage():
        list(sheets[taken].rest)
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


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_BAD_PACKING, *_BAD_CONTENT):
        raise damaged() from None


def _sheets(data: bytes, notes: Notes) -> tuple[list[Worksheet], bool]:
    """The sheets, and whether they are in one of the binary formats."""
    if not data.startswith(b"PK"):
        from zwtui.files.read.workbooks.xls import xls_sheets

        return xls_sheets(data, notes), True
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
        raise InputError(f"the workbook unpacks to over the limit of {MAX_UNPACKED >> 20} MB")
    parts = archive.namelist()
    manifest = "META-INF/manifest.xml"
    if any(entry.flag_bits & 1 for entry in archive.infolist()) or (
        manifest in parts and b"encryption-data" in archive.read(manifest)
    ):
        raise has_password()
    if "xl/workbook.xml" in parts:
        return XlsxReader(archive, notes).sheets(), False
    if "xl/workbook.bin" in parts:
        from zwtui.files.read.workbooks.xlsb import xlsb_sheets

        return xlsb_sheets(data, archive), True
    if "content.xml" in parts and ("mimetype" not in parts or b"spreadsheet" in archive.read("mimetype")):
        return ods_sheets(archive, notes), False
    if {"word/document.xml", "ppt/presentation.xml", "content.xml"} & set(parts):
        raise NotATable("this seems to be a text document or slides, not a workbook")
    raise NotATable("this is a zip archive, not a workbook that zwtui knows")
