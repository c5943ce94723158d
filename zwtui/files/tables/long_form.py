"""Tables with one line a product and stage."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from zwtui.engine.errors import InputError
from zwtui.engine.names import quoted
from zwtui.files.document import Notes
from zwtui.files.tables import headings
from zwtui.files.tables.cells import Cell, Labelled, Row, Table, columns_of, count_times, is_time
from zwtui.files.tables.headings import means


def job_shop(place: str) -> InputError:
    return InputError(
        f"{place}: the products take different routes, so this is a job shop, not stages in series"
    )


def may_be_long(first_rows: list[list[str]]) -> bool:
    """A quick look, so that a table far over the limits is refused before it is worked through."""
    has_stage_column = any(means(headings.STAGE, text) for row in first_rows for text in row[:12])
    return has_stage_column or any(
        sum(bool(text) and not is_time(text) for text in row) == 2 for row in first_rows[-1:]
    )


def widened(table: Table, notes: Notes) -> Labelled | None:
    """The table with a row a product and a column a stage; None if it is not in long form."""
    titles = [cell.text for cell in table.header or []]
    roles = _roles(titles, columns_of(table.body))
    if roles is None:
        return None
    product, stage, time = roles
    others = [index for index in range(len(titles)) if index not in roles]
    batches = next((index for index in others if means(headings.BATCHES, titles[index])), None)
    step = next((index for index in others if means(headings.STEP_ORDER, titles[index])), None)
    notes.say("the table was read in long form, one line a product and stage")
    notes.keep_file("it is in long form")
    for index in others:
        if index not in (batches, step):
            notes.leave_out(f"the column {quoted(titles[index])}")

    body = table.body
    if step is not None and all(row[step].text.isdecimal() for row in body):
        first_line = {row[product].text: line for line, row in reversed(list(enumerate(body)))}
        body = sorted(body, key=lambda row: (first_line[row[product].text], row[step].text.zfill(20)))
    routes: dict[str, dict[str, Row]] = {}
    for row in body:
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
    values = [[cell._replace(unit=cell.unit or unit_of_times) for cell in row] for row in values]
    columns = [Cell(unit, body[0][stage].place) for unit in stages]
    if batches is not None:
        columns.append(Cell("batches", columns[0].place))
        for row, route in zip(values, routes.values(), strict=True):
            row.append(_agreed([line[batches] for line in route.values()]))
    return Labelled("Product", columns, names, values)


def _agreed(counts: Row) -> Cell:
    stated = [cell for cell in counts if cell.text] or counts
    for cell in stated:
        if cell.text != stated[0].text:
            raise InputError(f"{cell.place}: the number of batches differs from that at {stated[0].place}")
    return stated[0]


def _roles(titles: list[str], columns: list[Row]) -> tuple[int, int, int] | None:
    """The columns of product, stage and time."""
    if len(columns) < 3:
        return None
    is_text = [not count_times(column) for column in columns]
    repeats = [len({cell.text for cell in column}) < len(column) for column in columns]
    stages = [index for index, title in enumerate(titles) if means(headings.STAGE, title)]
    products = [index for index, title in enumerate(titles) if means(headings.PRODUCT, title)]
    products += [index for index, title in enumerate(titles) if means(headings.IDENTIFIER, title)]
    times = [
        index
        for index, title in enumerate(titles)
        if means(headings.TIME, title) or headings.bare_unit(title)
    ]
    if stages and products:
        stage = min(stages, key=lambda index: (not is_text[index], means(headings.STEP_ORDER, titles[index])))
        rest = [
            index for index in range(len(columns)) if index not in (stage, products[0]) and not is_text[index]
        ]
        if times or (len(rest) == 1 and repeats[products[0]]):
            return products[0], stage, (times or rest)[0]
    if is_text == [True, True, False] and repeats[0] and repeats[1]:
        return (1, 0, 2) if headings.all_mean(headings.STAGE_LABEL, [columns[0][0].text]) else (0, 1, 2)
    return None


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
