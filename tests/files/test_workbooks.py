import io
import zipfile
from datetime import time, timedelta
from fractions import Fraction

import openpyxl
import pytest

from tests.recipes import TABLE_11
from zwtui.engine.errors import InputError
from zwtui.files.document import ReadOptions
from zwtui.files.reading import read_bytes

ROWS = [["Product", "S1", "S2", "S3"], *([p.name, *map(int, p.times)] for p in TABLE_11.products)]


def workbook(**sheets):
    """Each sheet is a list of tables, as (top row, left column, rows)."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, tables in sheets.items():
        sheet = book.create_sheet(name)
        for top, left, rows in tables:
            for y, row in enumerate(rows, top):
                for x, value in enumerate(row, left):
                    sheet.cell(y, x, value)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def test_a_table_away_from_a1_with_another_beside_it():
    prices = [["Tank", "Litres", "Cost"], ["T1", 500, 3], ["T2", 800, 4]]
    document = read_bytes(workbook(Line=[(1, 1, [["Line 2"]]), (4, 3, ROWS), (4, 8, prices)]), "a.xlsx")
    assert document.recipe == TABLE_11
    assert "workbook" in document.keep_file_because


def test_sheets():
    data = workbook(Cover=[(1, 1, [["Recipes", 2024]])], One=[(1, 1, ROWS)], Two=[(1, 1, ROWS[:3])])
    assert read_bytes(data, "a.xlsx").recipe == TABLE_11
    assert "--sheet" in read_bytes(data, "a.xlsx").notes[0]
    assert read_bytes(data, "a.xlsx", ReadOptions(sheet="two")).recipe.names == ("A", "B")
    with pytest.raises(InputError, match="nearest is 'Two'"):
        read_bytes(data, "a.xlsx", ReadOptions(sheet="Twoo"))


def test_durations_and_floats():
    rows = [ROWS[0], ["A", time(1, 20), timedelta(hours=26, minutes=30), 0.1 + 0.2]]
    recipe = read_bytes(workbook(Line=[(1, 1, rows)]), "a.xlsx").recipe
    assert recipe.products[0].times == (Fraction(4, 3), Fraction(53, 2), Fraction(3, 10))


def test_an_error_names_the_sheet_and_the_cell():
    with pytest.raises(InputError, match="sheet 'Line', cell E7, 'E' under 'S3'"):
        read_bytes(workbook(Line=[(2, 2, [*ROWS, ["E", 1, 2, "x"]])]), "a.xlsx")


def test_what_only_a_spreadsheet_shows_gets_a_note():
    book = openpyxl.load_workbook(io.BytesIO(workbook(Line=[(1, 1, ROWS)])))
    book.active["B2"].number_format = '0 "min"'
    book.active.row_dimensions[3].hidden = True
    book.save(data := io.BytesIO())
    notes = " ".join(read_bytes(data.getvalue(), "a.xlsx").notes)
    assert ("formats show (min)" in notes, "hidden rows" in notes) == (True, True)
    with pytest.raises(InputError, match="never computed"):
        read_bytes(workbook(Line=[(1, 1, [*ROWS, ["E", 1, 2, "=B2*2"]])]), "a.xlsx")


def archive(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as written:
        for name, text in files.items():
            written.writestr(name, text)
    return data.getvalue()


def test_open_document():
    def cell(value):
        kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
        return f'<table:table-cell office:value-type="{kind}><text:p>{value}</text:p></table:table-cell>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS)
    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:document-content><table:table table:name="Line">{rows}'
        "</table:table></office:document-content>",
    }
    assert read_bytes(archive(files), "a.ods").recipe == TABLE_11


def test_workbooks_too_large_are_refused_before_they_are_read():
    with pytest.raises(InputError, match="100 MB"):
        read_bytes(archive({"xl/big.xml": bytes(101 << 20)}), "a.xlsx")
    with pytest.raises(InputError, match="over the limits"):
        read_bytes(workbook(Line=[(n, n, [[1]]) for n in range(1, 2000)]), "a.xlsx")
