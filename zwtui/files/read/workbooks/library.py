"""The values in Excel's workbooks, through python-calamine."""

import io
from collections.abc import Callable
from typing import TypeVar

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from zwtui.engine.errors import InputError
from zwtui.engine.plant.names import clean_name
from zwtui.files.document import Notes
from zwtui.files.read.workbooks.sheet import Worksheet

_Result = TypeVar("_Result")


def library_sheets(data: bytes, notes: Notes) -> list[Worksheet]:
    book = _carefully(lambda: CalamineWorkbook.from_filelike(io.BytesIO(data)))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheets.append(Worksheet(about.name, about.visible != SheetVisibleEnum.Visible))
            notes.progress(0.05)
            _carefully(lambda: _fill(sheets[-1], book))
    return sheets


def _fill(sheet: Worksheet, book: CalamineWorkbook) -> None:
    read = book.get_sheet_by_name(sheet.name)
    if read.start is not None:
        top, left = read.start
        for row, values in enumerate(read.to_python(), top):
            if values.count("") < len(values):
                sheet.rows[row] = {at: value for at, value in enumerate(values, left) if value != ""}
        sheet.merged = read.merged_cell_ranges or []


def _carefully(read: Callable[[], _Result]) -> _Result:
    try:
        return read()
    except (KeyboardInterrupt, SystemExit):
        raise
    # A panic in the library's Rust arrives as a BaseException.
    except BaseException as error:  # noqa: BLE001
        if "password" in str(error).casefold():
            raise has_password() from None
        raise InputError(f"cannot be read as a workbook: {clean_name(str(error))[:80]}") from None


def has_password() -> InputError:
    return InputError("the workbook has a password; open it in a spreadsheet and save a copy without one")
