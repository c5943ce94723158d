"""Workbooks (.xlsx, .xls, .ods), through python-calamine."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import Any, TypeVar

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from zwtui.engine.errors import InputError
from zwtui.engine.names import clean_name, letter_name, quoted
from zwtui.engine.recipe import Recipe
from zwtui.files.document import Dialect, Notes, ReadOptions
from zwtui.files.tables.cells import MOST_CELLS, Cell, Row, check_size, too_large
from zwtui.files.tables.headings import bare_unit
from zwtui.files.tables.long_form import may_be_long
from zwtui.files.tables.recipe_table import read_rows

MAX_UNPACKED = 100 * 1024 * 1024
_Result = TypeVar("_Result")


def read_workbook(data: bytes, options: ReadOptions, notes: Notes) -> Recipe:
    notes.keep_file("it is a workbook")
    remarks = ""
    if data.startswith(b"PK"):
        remarks = _check_archive(data, notes)
    book = _carefully(lambda: CalamineWorkbook.from_filelike(io.BytesIO(data)))
    sheets: dict[str, tuple[list[list[Any]], tuple[int, int]]] = {}
    for about in book.sheets_metadata:
        is_shown = about.visible == SheetVisibleEnum.Visible or about.name == options.sheet
        if about.typ == SheetTypeEnum.WorkSheet and is_shown:
            sheet = _carefully(lambda: book.get_sheet_by_name(about.name))  # noqa: B023
            if sheet.start is not None:
                sheets[clean_name(about.name)] = (_carefully(sheet.to_python), sheet.start)
    if not sheets:
        raise InputError("the workbook is empty")
    # A cover sheet with a year or a revision number on it is not the one that is meant.
    names = list(sheets)
    likeliest = next(
        (at for at, name in enumerate(names) if sum(map(_count_figures, sheets[name][0])) > 2), 0
    )
    name = names[notes.choose("sheet", names, options.sheet, default=likeliest)]
    try:
        return read_rows(_cells(*sheets[name]), Dialect(delimiter="\t"), options, notes)[0]
    except InputError as error:
        others = f" (--sheet picks another of the {len(names)})" if len(names) > 1 else ""
        raise InputError(f"sheet {quoted(name)}, {error}{others}{remarks}") from None


def _count_figures(row: list[object]) -> int:
    return sum(isinstance(value, int | float | time | timedelta) for value in row)


def _carefully(read: Callable[[], _Result]) -> _Result:
    try:
        return read()
    except (KeyboardInterrupt, SystemExit):
        raise
    # A panic in the library's Rust arrives as a BaseException.
    except BaseException as error:  # noqa: BLE001
        cause = "it has a password" if "password" in str(error).casefold() else clean_name(str(error))[:80]
        raise InputError(f"cannot be read as a workbook: {cause}") from None


def _check_archive(data: bytes, notes: Notes) -> str:
    """Note what Excel shows and the library does not; returns what to add to an error."""
    has_hidden = has_bare_formulas = False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
                raise InputError(f"the workbook unpacks to over the limit of {MAX_UNPACKED >> 20} MB")
            for name in archive.namelist():
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                    sheet = archive.read(name)
                    _check_extent(sheet)
                    has_hidden |= bool(re.search(rb'<(?:row|col) [^>]*hidden="(?:1|true)"', sheet))
                    has_bare_formulas |= bool(re.search(rb"</f>(?:<v ?/>|<v></v>|</c>)", sheet))
                elif name == "xl/styles.xml":
                    _note_units_in_formats(archive.read(name).decode(errors="replace"), notes)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise InputError("cannot be read as a workbook: the archive is damaged") from None
    if has_hidden:
        notes.say("the workbook has hidden rows or columns, which are read like the others")
    return (
        "; some formulas have no saved value, so open and save it in a spreadsheet first" * has_bare_formulas
    )


def _note_units_in_formats(styles: str, notes: Notes) -> None:
    units = {
        bare_unit(word) for word in re.findall(r'formatCode="[0#][^"]*?&quot; ?(\w+)\.? ?&quot;', styles)
    }
    if shown := sorted(filter(None, units)):
        notes.say(
            f"units that only cell formats show ({', '.join(shown)}) were not read; put them in the headings"
        )


def _check_extent(sheet: bytes) -> None:
    """The library makes room for every cell up to the farthest one, which could take all memory."""
    places = re.findall(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>', sheet)
    if places:
        letters = max((len(letters), letters) for letters, _ in places)[1]
        columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
        if columns * max(int(row) for _, row in places) > 4 * MOST_CELLS:
            raise too_large()


def _cells(values: list[list[object]], start: tuple[int, int]) -> list[Row]:
    used = [any(value != "" for value in row) for row in values]
    columns = [
        index for index, column in enumerate(zip(*values, strict=True)) if any(v != "" for v in column)
    ]
    check_size(sum(used), len(columns), may_be_long([list(map(str, row)) for row in values[:50]]))
    # One empty row or column parts tables as well as a thousand do.
    kept = sorted({near for index in columns for near in (index, min(index + 1, columns[-1]))})
    letters = [letter_name(start[1] + index) for index in kept]
    return [
        [
            _cell(row[index], f"cell {letter}{start[0] + line + 1}")
            for index, letter in zip(kept, letters, strict=True)
        ]
        for line, row in enumerate(values)
        if used[line] or used[line - 1]
    ]


def _cell(value: object, place: str) -> Cell:
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, date) and value < type(value)(1900, 3, 1):
        # A time of day past 24 hours comes as a date in the calendar's first days.
        value = value - type(value)(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value < timedelta() else ""
        return Cell(f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}", place, exact=True)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Cell(f"{value:.15g}", place, exact=True)
    return Cell(clean_name(str(value)), place)
