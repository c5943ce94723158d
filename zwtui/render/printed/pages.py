"""Laying tables out as sheets of a workbook, so that they print on A4 landscape with nothing cut."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import ceil
from typing import Any, Literal, NamedTuple

from rich.cells import cell_len

from zwtui.render.page import shortened, wrapped

Look = Literal["plain", "strong", "aside", "other day", "heading"]
WriteCell = Callable[[Any, int, int, object, Any], None]


class PrintedCell(NamedTuple):
    """A line of text for each item of `lines`."""

    lines: Sequence[str | int] = ()
    look: Look = "plain"


class Section(NamedTuple):
    """Rows under a title, if it has one. They are kept on one page where they can be."""

    title: str
    rows: list[list[PrintedCell]]
    starts_page: bool = True


class PrintedSheet(NamedTuple):
    """With `shrinks`, the print is made smaller so that each section fits a page."""

    name: str
    title: str
    headings: Sequence[str]
    sections: Sequence[Section]
    shrinks: bool = False


# In points. The page is A4 less its margins, and a little to spare.
_PAGE_WIDTH, _PAGE_HEIGHT = 780, 495
_LINE, _PADDING, _BAND = 12.5, 4, 21
_LETTER, _POINTS_A_COLUMN = 5.7, 5.5
LONGEST_LINE, _MOST_LINES = 30, 30
_SMALLEST_PRINT, _MOST_STRETCH = 0.6, 1.5
_A4 = 9
_FONT: dict[str, object] = {"valign": "vcenter", "align": "left"}
_CELL = {**_FONT, "text_wrap": True, "indent": 1, "border": 1, "border_color": "#999999"}
_LOOKS: dict[str, dict[str, object]] = {
    "plain": _CELL,
    "strong": {**_CELL, "bold": True},
    "aside": {**_CELL, "italic": True, "bg_color": "#EBEBEB"},
    "other day": {**_CELL, "italic": True, "font_color": "#666666"},
    "heading": {**_CELL, "bold": True, "bg_color": "#D0D0D0"},
    "title": _FONT,
    "band": {**_FONT, "bold": True, "font_size": 13},
}


def add_sheets(book: Any, sheets: Sequence[PrintedSheet], write: WriteCell) -> None:
    """Add them to an XlsxWriter workbook, which then opens on the first of them."""
    styles = {look: book.add_format(style) for look, style in _LOOKS.items()}
    for sheet in sheets:
        _PageLayout(sheet).write(book.add_worksheet(sheet.name), styles, write)
    book.get_worksheet_by_name(sheets[0].name).activate()


def _folded(texts: tuple[str | int, ...], look: Look) -> PrintedCell:
    """The cell with its long lines broken, and with at least one."""
    return PrintedCell(tuple(line for text in texts or ("",) for line in _fold(text)), look)


def _fold(text: str | int) -> Sequence[str | int]:
    if isinstance(text, int) or cell_len(text) <= LONGEST_LINE:
        return [text]
    pieces = [
        line[at : at + LONGEST_LINE]
        for line in wrapped(text, LONGEST_LINE)
        for at in range(0, len(line), LONGEST_LINE)
    ]
    return pieces if len(pieces) <= _MOST_LINES else [*pieces[: _MOST_LINES - 1], "..."]


class _PageLayout:
    """Lines are broken and rows measured here, as spreadsheets size no row for print by themselves."""

    def __init__(self, sheet: PrintedSheet) -> None:
        folded = cache(_folded)
        sections = [
            each._replace(rows=[[folded(tuple(lines), look) for lines, look in row] for row in each.rows])
            for each in sheet.sections
        ]
        self._sheet = sheet = sheet._replace(sections=sections)
        self._headings = [folded((heading,), "heading") for heading in sheet.headings]
        rows = [self._headings, *(row for section in sheet.sections for row in section.rows)]
        self._widths = [
            _LETTER * (3 + max(cell_len(str(line)) for cell in set(column) for line in cell.lines))
            for column in zip(*rows, strict=True)
        ]
        self._top = _BAND + self._height(self._headings)
        natural = sum(self._widths)
        self._across = ceil(natural * _SMALLEST_PRINT / _PAGE_WIDTH)
        width = max(natural / self._across, min(_PAGE_WIDTH, natural * _MOST_STRETCH))
        if sheet.shrinks:
            # The sheet is fitted to the page's width, so wider columns give smaller print.
            tallest = self._top + max(map(self._height_of, sheet.sections))
            if tallest > _PAGE_HEIGHT:
                width = max(width, _PAGE_WIDTH * min(tallest / _PAGE_HEIGHT, 1 / _SMALLEST_PRINT))
        self._stretch = width * self._across / natural
        self._room = _PAGE_HEIGHT * max(1, width / _PAGE_WIDTH) - self._top + 1

    def _height(self, row: Sequence[PrintedCell]) -> float:
        return _PADDING + _LINE * max(len(cell.lines) for cell in row)

    def _height_of(self, section: Section) -> float:
        return (_BAND if section.title else 0) + sum(map(self._height, section.rows))

    def _pages(self) -> Iterator[list[str | list[PrintedCell]]]:
        """The titles and rows of each page."""
        page: list[str | list[PrintedCell]] = []
        used = 0.0
        for section in self._sheet.sections:
            if page and (section.starts_page or used + self._height_of(section) > self._room):
                yield page
                page, used = [], 0
            band = _BAND if section.title else 0
            page += [section.title] if band else []
            used += band
            for number, row in enumerate(section.rows):
                if number and used + self._height(row) > self._room:
                    yield page
                    page, used = [f"{section.title}, continued"] if band else [], band
                page.append(row)
                used += self._height(row)
        yield page

    def write(self, sheet: Any, styles: dict[str, Any], write: WriteCell) -> None:
        def put_row(at: int, row: Sequence[PrintedCell]) -> None:
            sheet.set_row(at, min(self._height(row), 409))
            for column, cell in enumerate(row):
                value = cell.lines[0] if len(cell.lines) == 1 else "\n".join(map(str, cell.lines))
                write(sheet, at, column, value or None, styles[cell.look])

        def put_text(at: int, text: str, look: str) -> None:
            sheet.set_row(at, _BAND)
            write(sheet, at, 0, shortened(text, 130 if look == "title" else 100), styles[look])

        put_text(0, self._sheet.title, "title")
        put_row(1, self._headings)
        at, breaks = 2, []
        for page in self._pages():
            for item in page:
                if isinstance(item, str):
                    put_text(at, item, "band")
                else:
                    put_row(at, item)
                at += 1
            breaks.append(at)
        for column, width in enumerate(self._widths):
            sheet.set_column(column, column, min(255, width * self._stretch / _POINTS_A_COLUMN - 0.7))
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.4, right=0.4, top=0.45, bottom=0.6)
        sheet.set_footer("&L&A&RPage &P of &N", {"margin": 0.3})
        sheet.repeat_rows(0, 1)
        if self._across > 1:
            sheet.repeat_columns(0, 1)
        sheet.fit_to_pages(self._across, 0)
        sheet.set_h_pagebreaks(breaks[:-1])
        sheet.freeze_panes(2, 0)
        sheet.hide_gridlines(2)
