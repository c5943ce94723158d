"""Opening a workbook (.xlsx, .xls, .xlsb, .ods), and choosing its sheet of times."""

import io
import zipfile
import zlib
from dataclasses import replace
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from zwtui.engine.errors import InputError
from zwtui.engine.names import clean_name, quoted
from zwtui.engine.recipe import Recipe
from zwtui.files.document import Dialect, NotATable, Notes, ReadOptions
from zwtui.files.tables.choosing import NO_TABLE, choose_likeliest, faults_of
from zwtui.files.tables.layout import find_table
from zwtui.files.tables.recipe_table import read_rows
from zwtui.files.workbooks.excel import binary_sheets, has_password, xlsx_sheets
from zwtui.files.workbooks.ods import ods_sheets
from zwtui.files.workbooks.sheet import Sheet

MAX_UNPACKED = 100 * 1024 * 1024
_ROWS_LOOKED_AT = 80
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, ExpatError, EOFError, NotImplementedError, OSError)
_BAD_CONTENT = (ValueError, LookupError, OverflowError)
_HIDES_ERRORS = "in .xls and .xlsb files an error value looks empty too; save it as .xlsx to be sure"


def read_workbook(data: bytes, options: ReadOptions, notes: Notes) -> Recipe:
    notes.keep_file("it is a workbook")
    found, is_binary = _sheets(data, notes)
    sheets = [
        sheet
        for sheet in found
        if (sheet.rows or sheet.is_too_large) and (not sheet.is_hidden or sheet.name == options.sheet)
    ]
    if not sheets:
        raise InputError("the workbook is empty" + ", but for hidden sheets" * any(s.rows for s in found))
    names = [clean_name(sheet.name) for sheet in sheets]
    faults = [_faults_of(sheet, notes) for sheet in sheets] if len(sheets) > 1 else [[]]
    taken = choose_likeliest("sheet", names, faults, options.sheet, notes)
    if sheets[taken].hides_lines:
        notes.say("the sheet has hidden rows or columns, which are read like the others")
    try:
        recipe = read_rows(sheets[taken].cells(notes), Dialect(delimiter="\t"), options, notes)[0]
    except InputError as error:
        others = f" (--sheet picks another of the {len(names)})" * (len(names) > 1)
        remark = f"; {_HIDES_ERRORS}" * (is_binary and "missing" in str(error))
        raise InputError(f"sheet {quoted(names[taken])}, {error}{others}{remark}") from None
    assert notes.reading
    notes.reading = replace(notes.reading, sheet=names[taken])
    if is_binary and notes.first_empty:
        notes.doubt(f"{notes.first_empty} is empty, but {_HIDES_ERRORS}")
    return recipe


def _faults_of(sheet: Sheet, notes: Notes) -> list[str]:
    unheard = Notes(progress=lambda share: notes.progress(0.1))
    try:
        return faults_of(find_table(sheet.cells(unheard, _ROWS_LOOKED_AT), None, unheard), sheet.name)
    except InputError:
        return NO_TABLE


def _sheets(data: bytes, notes: Notes) -> tuple[list[Sheet], bool]:
    """The sheets, and whether they are in one of the binary formats."""
    if not data.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise has_password()
        if not any(name.encode("utf-16-le") in data for name in ("Workbook", "Book", "BOOK")):
            raise NotATable("this seems to be an Office document that is no workbook")
        return binary_sheets(data, notes), True
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _unpacked_sheets(data, archive, notes), "xl/workbook.bin" in archive.namelist()
    except InputError:
        raise
    except (*_DAMAGE, *_BAD_CONTENT):
        raise InputError("cannot be read as a workbook: the archive is damaged") from None


def _unpacked_sheets(data: bytes, archive: zipfile.ZipFile, notes: Notes) -> list[Sheet]:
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
        return binary_sheets(data, notes)
    if "content.xml" in parts and ("mimetype" not in parts or b"spreadsheet" in archive.read("mimetype")):
        return ods_sheets(archive.read("content.xml"), notes)
    if {"word/document.xml", "ppt/presentation.xml", "content.xml"} & set(parts):
        raise NotATable("this seems to be a text document or slides, not a workbook")
    raise NotATable("this is a zip archive, not a workbook that zwtui knows")
