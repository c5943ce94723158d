"""The columns that say when a product is wanted and what it belongs to: due, weight, ready and family."""

from collections.abc import Callable
from fractions import Fraction

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant.dates import Moment, have_year_first, parse_date, shows_day_first
from zwtui.engine.plant.names import quoted
from zwtui.engine.plant.times import parse_weight
from zwtui.files.document import Notes, ReadOptions, Role
from zwtui.files.read.tables import headings
from zwtui.files.read.tables.cells import NO_TIME, Cell, Field, fault_in, is_dated, is_number
from zwtui.files.read.tables.numbers import TimeReader, plain_figures, rough_value

ORDER_ROLES: tuple[Role, ...] = ("family", "due", "weight", "ready")
"""Each is also the name of a product's attribute."""
_Value = str | Moment


def read_orders(
    fields: list[Field], times: TimeReader, options: ReadOptions, notes: Notes
) -> list[dict[str, _Value]]:
    """For each product, the attributes that are given. A guessed column that cannot be read is left out."""
    sequences: list[dict[str, _Value]] = [{} for _ in fields[0].cells]
    for field in fields:
        if field.role not in ORDER_ROLES:
            continue
        try:
            values = _column(field, times, options, notes)
        except InputError as error:
            if field.is_said:
                raise InputError(f"{field.label} cannot be read as {field.role}: {error}") from None
            notes.doubt(f"{field.label} was left out, as it cannot be read as {field.role}: {error}")
            field.settle("left out", str(error), field.role)
            field.is_weighed = False
            continue
        for line, value in values.items():
            sequences[line][field.role] = value
    return sequences


def _may_count_days(cell: Cell) -> bool:
    """Spreadsheets count days from 1900, so these are the years 2009 to 2064."""
    return cell.unit is None and 40_000 <= rough_value(cell.text) <= 60_000


def _column(field: Field, times: TimeReader, options: ReadOptions, notes: Notes) -> dict[int, _Value]:
    nothing = {"", *NO_TIME, "none", "nan", "nat"} if field.role != "family" else {""}
    cells = {line: cell for line, cell in enumerate(field.cells) if cell.text.casefold() not in nothing}
    if field.role != "family":
        unit = headings.split_unit(field.title)[1]
        cells = {line: cell._replace(unit=unit or cell.unit) for line, cell in cells.items()}
    reader = times.for_cells([cell for cell in cells.values() if not is_dated(cell.text)])
    texts = [cell.text for cell in cells.values() if field.role in ("due", "ready")]
    year_first = options.start is not None and have_year_first(texts, options.start)
    if year_first:
        notes.say(f"the dates under {field.label} were read with the year first, which is near the start")
    sequences = {shows_day_first(text) for text in texts} - {None}
    if len(sequences) > 1:
        raise InputError("some dates have the day first and some the month; type them as 2027-01-04")

    def moment(cell: Cell) -> Moment:
        if not is_dated(cell.text):
            if not is_number(cell.text):
                raise InputError(
                    f"{quoted(cell.text)} is no time or date; type one, as 36 or 2027-01-04, or nothing"
                )
            return reader.time(cell)
        day = parse_date(cell.text, next(iter(sequences), None), year_first)
        if options.start is None:
            raise InputError(f"the date {quoted(cell.text)} needs a start; give one with --start")
        return day

    def weight(cell: Cell) -> Fraction:
        return parse_weight(cell.text if cell.exact else plain_figures(cell.text, reader.decimal))

    readers: dict[str, Callable[[Cell], _Value]] = {"family": lambda cell: cell.text, "weight": weight}
    values = {}
    for line, cell in cells.items():
        with at(cell.place):
            if (fault := fault_in(cell.text)) and (cell.exact or field.role != "family"):
                raise InputError(fault)
            values[line] = readers.get(field.role, moment)(cell)
    if field.role in ("due", "ready"):
        reader.finish()
        if values and times.unit != "s" and all(map(_may_count_days, cells.values())):
            notes.doubt(
                f"{field.label} was read as {times.unit} from the start; if it holds a spreadsheet's "
                "numbers for days, format the column as dates"
            )
    return values
