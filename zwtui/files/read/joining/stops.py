"""A sheet of downtime: a column of stages or units, with the dates of each stop."""

import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant.dates import Moment
from zwtui.engine.plant.names import counted
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.tables import DOWNTIME, Stop
from zwtui.files.read.joining.context import Lookup, PlantNames, SheetReader
from zwtui.files.read.joining.listing import (
    Listing,
    folded,
    holds_dates,
    holds_figures,
    mostly,
    share_among,
    texts_of,
)
from zwtui.files.read.tables import headings
from zwtui.files.read.tables.cells import Field

_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?")


def fit(listing: Listing, names: PlantNames) -> int:
    """One date a row could as well say when a unit was bought, so a guess takes two moments."""
    is_dated = len(_ends(listing, is_given=False)) == 2 and any(map(holds_dates, listing.fields))
    places = listing.columns_naming(names.places)
    return int(is_dated and bool(places) and not set(listing.columns_naming(names.products)) - set(places))


def _ends(listing: Listing, is_given: bool) -> list[list[Field]]:
    """The columns that make up a stop's start, and those of its end: a date, and perhaps a time of day."""
    dates = [column for column in listing.fields if holds_dates(column)]
    clocks = [column for column in listing.fields if mostly(column, _CLOCK.fullmatch)]
    if dates and len(clocks) > 1:
        return [[dates[0], clocks[0]], [dates[:2][-1], clocks[1]]]
    if len(dates) > 1 or not is_given:
        return [[column] for column in dates[:2]]
    figures = [column for column in listing.fields if holds_figures(column)]
    headed = [column for column in figures if headings.means(headings.START_OR_END, column.title)]
    return [[column] for column in (dates * 2 or (headed if len(headed) > 1 else figures))[:2]]


def read(sheet: SheetReader, recipe: Recipe) -> tuple[list[Stop], str]:
    places = Lookup("unit or stage", [*recipe.stages, *recipe.nameable["unit"]])
    stages = set(map(folded, recipe.stages))
    # Beside a column of stages, one of units says more.
    naming = sorted(
        sheet.listing.columns_naming(places, least=0), key=lambda each: share_among(texts_of(each), stages)
    )
    if not naming or len(ends := _ends(sheet.listing, is_given=True)) < 2:
        raise InputError(
            "expected a column of stages or units, and the dates from which and to which each is down"
        )
    sheet.used |= dict.fromkeys(naming, "")
    since, until = (_moments(sheet, key, columns) for key, columns in zip(("from", "to"), ends, strict=True))

    stops, shares_a_day = [], ends[0][0] is ends[1][0]
    for line, row in enumerate(zip(*(column.cells for column in naming), strict=True)):
        name = places.name_in(cell := next((cell for cell in row if cell.text), row[0]))
        with at(cell.place):
            if line not in since:
                raise InputError("the stop has no start")
            if line not in until and not _is_a_day(since[line]):
                raise InputError("the stop has no end")
            stop = Stop(**recipe.stage_or_unit(name), since=since[line], until=until.get(line, since[line]))
            if shares_a_day and type(until.get(line)) is type(since[line]) and until[line] < since[line]:
                stop = replace(stop, until=until[line] + timedelta(days=1))
            recipe.calendar.span_of(stop)
        stops.append(stop)
    return stops, counted(len(stops), "stop")


def _is_a_day(moment: Moment) -> bool:
    return isinstance(moment, date) and not isinstance(moment, datetime)


def _moments(sheet: SheetReader, key: str, columns: list[Field]) -> dict[int, Any]:
    rows = zip(*(column.cells for column in columns), strict=True)
    cells = [row[0]._replace(text=" ".join(cell.text for cell in row).strip()) for row in rows]
    moments = sheet.values(whole := replace(columns[0], cells=cells), DOWNTIME.by_key[key])
    del sheet.used[whole]
    sheet.used |= dict.fromkeys(columns, "") | {columns[-1]: key}
    return moments
