"""Tables with one line a product and stage."""

import re
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from zwtui.engine.errors import InputError
from zwtui.engine.plant.names import quoted
from zwtui.files.document import Notes, ReadOptions, listed
from zwtui.files.read.tables import headings
from zwtui.files.read.tables.cells import (
    Cell,
    Labelled,
    Row,
    Table,
    columns_of,
    has_times,
    is_dated,
    is_numbering,
    is_time,
)
from zwtui.files.read.tables.headings import means

_TIME_WORD = re.compile(r"time|hours|\bmin|duration|\bhr?s?\b", re.IGNORECASE)
_LINES_LOOKED_AT = 5_000
_WIDEST = 100


def job_shop(place: str) -> InputError:
    return InputError(
        f"{place}: the products take different routes, so this is a job shop, not stages in series"
    )


def clock_times(labels: list[str]) -> InputError:
    return InputError(
        f"these are clock times, not durations, as in a log or a schedule ({listed(labels)}); "
        "zwtui needs how long each product takes at each stage"
    )


def may_be_long(first_rows: list[list[str]]) -> bool:
    """Whether the first rows could start a long form, which may have more rows than there are products."""
    has_stage_column = any(means(headings.STAGE, text) for row in first_rows for text in row[:12])
    return has_stage_column or any(
        sum(bool(text) and not is_time(text) for text in row) == 2 for row in first_rows[-1:]
    )


def widened(table: Table, options: ReadOptions, notes: Notes) -> Labelled | None:
    """The table with a row a product and a column a stage; None if it is not in long form."""
    titles = [cell.text for cell in table.header or []]
    if options.as_written or (options.stages and set(options.stages) <= set(titles)):
        return None
    roles = _roles(titles, columns_of(table.body[:_LINES_LOOKED_AT]))
    if roles is None:
        return None
    product, stage, time = roles
    others = [index for index in range(len(titles)) if index not in roles]
    step = next((index for index in others if means(headings.STEP_ORDER, titles[index])), None)
    is_sure = (
        not titles
        or _TIME_WORD.search(titles[time])
        or means(headings.TIME, titles[time])
        or len(titles) == 3
    )
    guess = "the table was read in long form, one line a product and stage"
    if is_sure:
        notes.say(guess)
    else:
        notes.doubt(
            f"{guess}, with the times under {quoted(titles[time])}; head another column 'time' to take that"
        )
    is_headed = titles and (means(headings.STAGE, titles[stage]) or means(headings.PRODUCT, titles[product]))
    if not is_headed and is_time(table.body[0][stage].text):
        notes.doubt(f"column {stage + 1} was read as numbering the stages; --transpose turns that round")
    notes.keep_file("it is in long form")

    body = table.body
    if step is not None and all(row[step].text.isdecimal() for row in body):
        first_line = {row[product].text: line for line, row in reversed(list(enumerate(body)))}
        body = sorted(body, key=lambda row: (first_line[row[product].text], row[step].text.zfill(20)))
    routes: dict[str, dict[str, Row]] = {}
    for row in notes.through(body):
        name, unit = row[product].text, row[stage].text
        if not name or not unit:
            raise InputError(f"{row[time].place}: a time needs both a product and a stage")
        earlier = routes.setdefault(name, {}).setdefault(unit, row)
        if earlier is not row:
            raise InputError(
                f"{row[time].place}: {quoted(name)} on {quoted(unit)} is also at {earlier[time].place}"
            )

    stages = _common_route(routes, body[0][stage].place)
    unit_of_times = (
        headings.split_unit(titles[time])[1] or headings.bare_unit(titles[time]) if titles else None
    )
    names = [next(iter(route.values()))[product] for route in routes.values()]
    values = [
        [route[unit][time] if unit in route else Cell("", name.place) for unit in stages]
        for name, route in zip(names, routes.values(), strict=True)
    ]
    if unit_of_times:
        values = [
            [cell._replace(unit=cell.unit or unit_of_times) for cell in row] for row in notes.through(values)
        ]
    columns = [Cell(unit, body[0][stage].place) for unit in stages]
    wide = Labelled("Product", columns, names, values)
    lines = [list(route.values()) for route in routes.values()]
    for index in others:
        cells = [_agreed([line[index] for line in route]) for route in notes.through(lines)]
        if means(headings.BATCHES, titles[index]) and None in cells:
            raise InputError(f"{names[cells.index(None)].place}: the lines of this product differ in batches")
        if index != step and not headings.setting_in(titles[index]) and None not in cells:
            columns.append(Cell(titles[index], columns[0].place))
            wide.carried += 1
            for row, cell in zip(values, filter(None, cells), strict=True):
                row.append(cell)
    for index in others:
        title = titles[index]
        by_stage = (
            _agreed([route[unit][index] for route in routes.values() if unit in route]) for unit in stages
        )
        if headings.setting_in(title) and len(row := list(filter(None, by_stage))) == len(stages):
            names.append(Cell(title, columns[0].place))
            values.append(row + [Cell("", "")] * wide.carried)
        elif index != step and title not in (cell.text for cell in columns[len(stages) :]):
            notes.leave_out(f"the column {quoted(title)}")
    return wide


def _agreed(cells: Row) -> Cell | None:
    """The one value that these cells give, if they do."""
    stated = [cell for cell in cells if cell.text] or cells
    return stated[0] if len({cell.text for cell in stated}) == 1 else None


def _roles(titles: list[str], columns: list[Row]) -> tuple[int, int, int] | None:
    """The columns of product, stage and time. Refuses a long form that has no times."""
    if not 3 <= len(columns) <= _WIDEST:
        return None
    is_text = [not has_times(column) for column in columns]
    repeats = [len({cell.text for cell in column}) < len(column) for column in columns]
    stages = [at for at, title in enumerate(titles) if means(headings.STAGE, title)]
    products = [at for at, title in enumerate(titles) if means(headings.PRODUCT, title)]
    products += [at for at, title in enumerate(titles) if means(headings.IDENTIFIER, title)]
    times = [
        at for at, title in enumerate(titles) if means(headings.TIME, title) or headings.bare_unit(title)
    ]
    if stages and products:
        stage = min(
            stages,
            key=lambda at: (
                not is_text[at],
                means(headings.STEP_ORDER, titles[at]),
                bool(headings.setting_in(titles[at])),
            ),
        )
        if times:
            return products[0], stage, times[0]
        keys = products[0], stage
    elif len(columns) == 3 and not any(is_text[1:]) and _counts_through(columns[0], columns[1]):
        return (1, 0, 2) if stages == [0] else (0, 1, 2)
    elif is_text[1] and (is_text[0] or all(is_text[2:])):
        keys = (1, 0) if headings.all_mean(headings.STAGE_LABEL, [columns[0][0].text]) else (0, 1)
    else:
        return None
    # With no heading to say so, it takes both names to repeat.
    if not repeats[keys[0]] or not (repeats[keys[1]] or (stages and products and keys[1] > 0)):
        return None
    if not titles:
        return (*keys, 2) if is_text[2:] == [False] else None
    rest = [at for at in range(len(columns)) if at not in keys]
    figures = [at for at in rest if not is_text[at] and not _names_no_time(titles[at])]
    figures = [at for at in figures if at in times or _TIME_WORD.search(titles[at])] or figures
    if len(figures) == 1:
        return *keys, figures[0]
    pairs = [(a.text, b.text) for a, b in zip(columns[keys[0]], columns[keys[1]], strict=True)]
    moments = [at for at in rest if means(headings.START_OR_END, titles[at]) or is_dated(columns[at][0].text)]
    if moments and not figures:
        raise clock_times([quoted(titles[at]) for at in moments])
    if len(set(pairs)) < len(pairs) or (not stages and (len(figures) > 1 or not is_text[0])):
        return None
    raise InputError(
        "this is in long form, one line a product and stage, but it has no column of times among "
        f"{listed([quoted(titles[at]) for at in rest])}; head the durations 'time'"
    )


def _counts_through(first: Row, second: Row) -> bool:
    """Whether the columns hold each pair once, and the second is numbered 1, 2, 3, ... or from 0."""
    pairs = {(a.text, b.text) for a, b in zip(first, second, strict=True)}
    names, numbered = {name for name, _ in pairs}, {cell.text: cell for cell in second}
    is_full = len(pairs) == len(first) == len(names) * len(numbered) > 4
    return is_full and min(len(names), len(numbered)) > 1 and is_numbering([*numbered.values()])


def _names_no_time(title: str) -> bool:
    kinds = (headings.BATCHES, headings.STEP_ORDER, headings.START_OR_END, headings.OTHER)
    return any(means(kind, title) for kind in kinds) or headings.hint_in(title) is not None


def _common_route(routes: dict[str, dict[str, Row]], place: str) -> list[str]:
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for route in dict.fromkeys(tuple(route) for route in routes.values()):
        sorter.add(route[0])
        for before, after in pairwise(route):
            sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError as cycle:
        stages = " and ".join(map(quoted, cycle.args[1][:2]))
        raise job_shop(f"stages {stages}, from {place} on") from None
