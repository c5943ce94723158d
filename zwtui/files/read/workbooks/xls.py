"""The cell records of an .xls file, for what the workbook library hides or would spend a gigabyte on."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from zwtui.files.document import NotATable, Notes
from zwtui.files.read.workbooks.library import has_password, library_sheets
from zwtui.files.read.workbooks.sheet import ROOMY, Fault, Worksheet

_BLOCK = 64
_LAST_SECTOR = 0xFFFFFFFA
_END, _SHEET_ENTRY, _SIZE, _FORMULA, _ERROR, _RUN = 0x0A, 0x85, 0x200, 0x06, 0x205, 0xBD
_PASSWORD = 0x2F
_CELLS = (_FORMULA, _ERROR, _RUN, 0xD6, 0xFD, 0x203, 0x204, 0x27E)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


class _Record(NamedTuple):
    kind: int
    start: int
    body: bytes

    @property
    def place(self) -> tuple[int, int]:
        row, column = _numbers("HH", self.body)
        return row, column

    @property
    def columns(self) -> range:
        return range(self.place[1], self.place[1] + (len(self.body) // 6 - 1 if self.kind == _RUN else 1))


def xls_sheets(data: bytes, notes: Notes) -> list[Worksheet]:
    blocks = _workbook_blocks(data)
    stream = b"".join(data[start : start + _BLOCK] for start in blocks)
    entries = [record.body for record in _records(stream, 0, notes) if record.kind == _SHEET_ENTRY]
    starts = [_numbers("I", entry)[0] for entry in entries if entry[5] == 0]
    found = {start: list(_records(stream, start, notes)) for start in set(starts)}
    patched = bytearray(data)

    def write(at: int, *numbers: int) -> None:
        for offset, byte in enumerate(struct.pack(f"<{len(numbers)}H", *numbers), at):
            patched[blocks[offset // _BLOCK] + offset % _BLOCK] = byte

    packed = {}
    for start, records in found.items():
        cells = [record for record in records if record.kind in _CELLS]
        rows = sorted({cell.place[0] for cell in cells})
        columns = sorted({column for cell in cells for column in cell.columns})
        if cells and rows[-1] * columns[-1] > ROOMY:
            packed[start] = rows, columns
            row_at, column_at = ({old: new for new, old in enumerate(used)} for used in (rows, columns))
            for cell in cells:
                write(cell.start, row_at[cell.place[0]], column_at[cell.place[1]])
                if cell.kind == _RUN:
                    write(cell.start + len(cell.body) - 2, column_at[cell.columns[-1]])
            for size in (record for record in records if record.kind == _SIZE):
                write(size.start, *[0] * (len(size.body) // 2))
    sheets = library_sheets(bytes(patched), notes)
    for sheet, start in zip(sheets, starts, strict=False):
        if start in packed:
            sheet.spread(*packed[start])
        for record in found[start]:
            if record.kind == _ERROR and record.body[7]:
                sheet.put(*record.place, Fault(_ERRORS.get(record.body[6], "#VALUE!")))
            elif record.kind == _FORMULA and record.body[6] == 2 and record.body[12:14] == b"\xff\xff":
                sheet.put(*record.place, Fault(_ERRORS.get(record.body[8], "#VALUE!")))
    return sheets


def _numbers(form: str, data: bytes, start: int = 0) -> tuple[int, ...]:
    return struct.unpack_from("<" + form, data, start)


def _records(stream: bytes, at: int, notes: Notes) -> Iterator[_Record]:
    """Up to the end of one sheet, or of the part that lists the sheets."""
    kind = 0
    while kind != _END and at + 4 <= len(stream):
        kind, length = _numbers("HH", stream, at)
        if kind == _PASSWORD:
            raise has_password()
        if at % 1024 < 8:
            notes.progress(0.05 * at / len(stream))
        yield _Record(kind, at + 4, stream[at + 4 : at + 4 + length])
        at += 4 + length


def _workbook_blocks(data: bytes) -> list[int]:
    """Where each block of the workbook lies in the file, which is a small file system of chained sectors."""
    size = 1 << min(_numbers("H", data, 30)[0], 12)
    directory, _, small_limit, small_table, _, more_tables = _numbers("6I", data, 48)

    def links(sectors: list[int]) -> list[int]:
        return [link for sector in sectors for link in _numbers(f"{size // 4}I", data, (sector + 1) * size)]

    def chain(sector: int, table: list[int]) -> list[int]:
        sectors: list[int] = []
        while sector < _LAST_SECTOR and len(sectors) < len(data) // _BLOCK:
            sectors.append(sector)
            sector = table[sector]
        return sectors

    def blocks(sector: int) -> list[int]:
        sectors = chain(sector, table)[: len(data) // size]
        return [start for each in sectors for start in range((each + 1) * size, (each + 2) * size, _BLOCK)]

    tables = list(_numbers("109I", data, 76))
    while more_tables < _LAST_SECTOR and len(tables) < len(data) // size:
        *more, more_tables = links([more_tables])
        tables += more
    table = links([sector for sector in tables if sector < len(data) // size])
    entries = blocks(directory)[::2]
    for entry in entries:
        name = data[entry : entry + 64].decode("utf-16-le", "replace").split("\0")[0].casefold()
        first, length = _numbers("II", data, entry + 116)
        if name == "encryptedpackage":
            raise has_password()
        if name in ("workbook", "book") and length >= small_limit:
            return blocks(first)
        if name in ("workbook", "book"):
            pool = blocks(_numbers("I", data, entries[0] + 116)[0])
            return [pool[block] for block in chain(first, links(chain(small_table, table)[:1024]))]
    raise NotATable("this seems to be an Office document that is no workbook")
