"""Rankings and schedules as data: JSON, and tables for CSV and workbooks."""

import csv
import io
import json
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, pairwise

from zwtui.engine import paper
from zwtui.engine.ranking.result import Ranking
from zwtui.engine.recipe import Ints, Recipe
from zwtui.engine.schedule import Schedule
from zwtui.engine.sequences import write_sequence
from zwtui.files.delimited import spreadsheet_safe

Value = str | int | float | bool
Rows = Iterator[list[Value]]
_ROWS_A_CHUNK = 2_000


@lru_cache(maxsize=65_536)
def _number(ticks: int, scale: int) -> int | float:
    whole, part = divmod(ticks, scale)
    return ticks / scale if part else whole


def _numbers(recipe: Recipe, ticks: Ints) -> list[list[int | float]]:
    return [[_number(tick, recipe.scale) for tick in row] for row in ticks.tolist()]


def ranking_rows(ranking: Ranking, top: int) -> Rows:
    recipe = ranking.recipe
    extra: list[Value] = [f"idle {ranking.objective.first.stage}"] if ranking.objective.first.stage else []
    yield ["rank", "sequence", "makespan", "idle", "proven", *extra]
    for entry in ranking.entries(0, top):
        makespan, idle, cost = (
            _number(ticks, recipe.scale) for ticks in (entry.makespan, entry.idle, entry.cost)
        )
        yield [
            entry.rank,
            write_sequence(recipe, entry.order),
            makespan,
            idle,
            entry.proven,
            *[cost] * len(extra),
        ]


def slack_rows(schedule: Schedule) -> Rows:
    recipe = schedule.recipe
    yield ["after", "before", *recipe.stages]
    for pair, slack in zip(
        pairwise(recipe.names_of(schedule.order)), _numbers(recipe, schedule.slack), strict=True
    ):
        yield [*pair, *slack]


def timetable_rows(schedule: Schedule) -> Rows:
    """A line a batch and stage. `enter` and `leave` take in the transfers; the last two follow the batch."""
    recipe = schedule.recipe
    yield ["batch", "product", "stage", "enter", "start", "end", "leave", "changeover", "idle"]
    times = [
        _numbers(recipe, ticks) for ticks in (schedule.enter, schedule.start, schedule.end, schedule.leave)
    ]
    times += [
        [*_numbers(recipe, ticks), [0] * len(recipe.stages)]
        for ticks in (schedule.changeover, schedule.slack)
    ]
    for batch, name in enumerate(recipe.names_of(schedule.order)):
        for stage, stage_name in enumerate(recipe.stages):
            yield [batch + 1, name, stage_name, *(table[batch][stage] for table in times)]


def csv_chunks(rows: Rows, delimiter: str = ",") -> Iterator[str]:
    def field(value: Value) -> Value:
        if isinstance(value, bool):
            return "true" if value else "false"
        return spreadsheet_safe(value) if isinstance(value, str) else value

    while chunk := list(islice(rows, _ROWS_A_CHUNK)):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
            [field(value) for value in row] for row in chunk
        )
        yield text.getvalue()


def ranking_json(ranking: Ranking, top: int, more: dict[str, object] | None = None) -> Iterator[str]:
    """One JSON object in pieces, a line a sequence, so that millions can stream."""
    recipe, scale = ranking.recipe, ranking.recipe.scale
    head = {
        "products": recipe.names,
        "stages": recipe.stages,
        "unit": recipe.unit,
        "objective": str(ranking.objective.first),
        "complete": ranking.complete and ranking.count <= top,
        "lower_bound": _number(ranking.lower_bound, scale),
        **(more or {}),
    }
    yield json.dumps(head)[:-1] + ', "sequences": ['
    names = [json.dumps(name) for name in recipe.names]
    for entry in ranking.entries(0, top):
        yield (
            f'{"," * (entry.rank > 1)}\n  {{"rank": {entry.rank}, '
            f'"sequence": [{", ".join([names[row] for row in entry.order])}], '
            f'"makespan": {_number(entry.makespan, scale)}, "idle": {_number(entry.idle, scale)}, '
            f'"value": {_number(entry.cost, scale)}, "proven": {"true" if entry.proven else "false"}}}'
        )
    yield "\n]}\n"


def schedule_data(schedule: Schedule) -> dict[str, object]:
    recipe, cases = schedule.recipe, paper.cases(schedule)
    tables = ("slack", "start", "end", "enter", "leave", "changeover")
    return {
        "sequence": recipe.names_of(schedule.order),
        "stages": recipe.stages,
        "unit": recipe.unit,
        **{key: _number(getattr(schedule, key), recipe.scale) for key in ("makespan", "idle", "cycle")},
        "cases": None if cases is None else [case.name for case in cases],
        **{key: _numbers(recipe, getattr(schedule, key)) for key in tables},
    }


def workbook_bytes(sheets: dict[str, Rows]) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                for column, value in enumerate(row):
                    # `write` would take some text for a formula or a link.
                    write = sheet.write_string if isinstance(value, str) else sheet.write
                    write(line, column, value, None if line else bold)
            sheet.freeze_panes(1, 0)
            sheet.autofit(600)
    return data.getvalue()
