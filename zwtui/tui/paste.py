"""A pasted block as one edit: a whole table, named rows, or bare numbers at the cursor."""

from fractions import Fraction

from zwtui.engine import edits
from zwtui.engine.errors import InputError
from zwtui.engine.names import counted, find_name, quoted
from zwtui.engine.recipe import Recipe
from zwtui.files.delimited import split_block
from zwtui.files.document import Notes
from zwtui.files.reading import read_bytes
from zwtui.files.tables import headings
from zwtui.files.tables.cells import Cell, is_time
from zwtui.files.tables.numbers import TimeReader, read_batches
from zwtui.tui.sheets import ChangeoverSheet, Place, Sheet, TimesSheet

_Block = list[list[str]]


def pasted(sheet: Sheet, row: int, column: int, text: str) -> tuple[Recipe, str, tuple[str, ...]]:
    """The new recipe, what was done, and any notes."""
    block = split_block(text)
    if not any(map(any, block)):
        raise InputError("there is nothing to paste")
    has_header = len(block) > 1 and any(map(is_time, block[-1])) and _is_header(block[0])
    if isinstance(sheet, TimesSheet) and has_header:
        table = read_bytes(text.encode(errors="replace"), "pasted table")
        return (
            edits.with_grid(sheet.recipe, table.recipe),
            "replaced the grid with the pasted table",
            table.notes,
        )
    if isinstance(sheet, TimesSheet):
        sheet, texts = _grown(sheet, row, column, block)
    else:
        texts = _placed(sheet, max(0, row), max(0, column), block, has_header)
    notes = Notes()
    recipe = sheet.with_values(_values(sheet, texts, notes))
    return recipe, f"pasted {counted(len(block), 'row')}", notes.lines()


def _is_header(row: list[str]) -> bool:
    return not any(map(is_time, row)) or headings.is_corner(row[0]) or "\\" in row[0]


def _has_names(block: _Block) -> bool:
    return len(block[0]) > 1 and 2 * sum(is_time(cells[0]) or not cells[0] for cells in block) < len(block)


def _grown(sheet: TimesSheet, row: int, column: int, block: _Block) -> tuple[TimesSheet, dict[Place, str]]:
    """The sheet with room for the block and with its names; new cells that it does not cover are 0."""
    recipe, stage_names = sheet.recipe, {}
    if row < 0 and len(block) == 1 and not any(map(is_time, block[0])):
        stage_names, block = dict(enumerate(block[0], column)), []
    has_names = bool(block) and (_has_names(block) or (column < 0 and len(block[0]) == 1))
    row, column = max(0, row), -1 if has_names else max(0, column)
    width = column + max(map(len, block), default=len(stage_names))
    ends_in_batches = width == len(sheet.headings) and sheet.is_count(width - 1) and not stage_names
    if width > len(recipe.stages) and not ends_in_batches:
        if sheet.is_count(column):
            raise InputError("only one column fits under 'batches'")
        recipe = edits.add_stages(recipe, len(recipe.stages), width - len(recipe.stages), Fraction(0))
    if row + len(block) > len(recipe.products):
        recipe = edits.add_products(
            recipe, len(recipe.products), row + len(block) - len(recipe.products), Fraction(0)
        )
    if has_names:
        recipe = edits.rename_products(recipe, {y: cells[0] for y, cells in enumerate(block, row)})
    texts = {
        (y, x): text for y, cells in enumerate(block, row) for x, text in enumerate(cells, column) if x >= 0
    }
    return TimesSheet(edits.rename_stages(recipe, stage_names), ends_in_batches), texts


def _placed(sheet: Sheet, row: int, column: int, block: _Block, has_header: bool) -> dict[Place, str]:
    """Where the block has product names, they say where its numbers go."""
    names, header, body = sheet.recipe.names, block[0], block[has_header:]
    rows = list(range(row, row + len(body)))
    if _has_names(body) or (
        has_header and (not header[0] or "\\" in header[0] or headings.is_corner(header[0]))
    ):
        rows, column = [find_name(cells[0], names, "product") for cells in body], 0
        body = [cells[1:] for cells in body]
    width = max(map(len, body))
    columns = list(range(column, column + width))
    if has_header and isinstance(sheet, ChangeoverSheet) and len(header) >= width > 0:
        columns = [find_name(name, names, "product") for name in header[-width:]]
    if max(rows) >= len(names) or max(columns, default=0) >= len(sheet.headings):
        raise InputError(
            f"a block of {len(body)} x {width} does not fit in the {sheet.kind} grid from the cursor"
        )
    # From-to tables leave a pair with no changeover empty.
    return {
        (y, x): text or "0"
        for y, cells in zip(rows, body, strict=True)
        for x, text in zip(columns, cells, strict=False)
    }


def _values(sheet: Sheet, texts: dict[Place, str], notes: Notes) -> dict[Place, Fraction]:
    cells = {place: Cell(text, sheet.cell_name(*place)) for place, text in texts.items()}
    unit = sheet.recipe.unit
    reader = TimeReader(list(cells.values()), notes, "\t", unit=unit, target=unit)
    values = {}
    for place, cell in cells.items():
        try:
            values[place] = (
                Fraction(read_batches(cell.text)) if sheet.is_count(place[1]) else reader.time(cell)
            )
        except InputError as error:
            raise InputError(f"at {quoted(cell.place)}: {error}") from None
    reader.finish()
    return values
