"""Several sequences side by side: their figures against the first, and their charts on one time axis."""

from functools import cache
from typing import NamedTuple

from rich.cells import cell_len
from rich.segment import Segment

from zwtui.engine.rules import broken_rules
from zwtui.engine.schedule import Schedule
from zwtui.render.gantt import Chart
from zwtui.render.labels import sequence_line
from zwtui.render.page import GAP, Figures, Line, Page, cut, flowed, left, line, plain, shortened, width_of
from zwtui.render.palette import BOLD, PLAIN, Palette
from zwtui.render.timeline import Window
from zwtui.render.times import show_change


class Contender(NamedTuple):
    """`role` says why it is here: a pin, the best, or selected."""

    role: str
    schedule: Schedule


def _measures(schedule: Schedule) -> dict[str, int]:
    measures = {"Makespan": schedule.makespan, "Cycle": schedule.cycle or 0, "Idle": schedule.idle}
    if schedule.recipe.has_changeover:
        measures["Changeover"] = schedule.total_changeover
    return measures


def _sequences(schedules: list[Schedule], width: int, palette: Palette) -> list[Line]:
    """Sequences too long to tell apart start where they first differ."""
    recipe, orders = schedules[0].recipe, [schedule.order for schedule in schedules]
    lines = [sequence_line(recipe, order, width, palette) for order in orders]
    if len({plain(each) for each in lines}) == len(lines):
        return lines
    same = next(place for place, rows in enumerate(zip(*orders, strict=True)) if len(set(rows)) > 1)
    return [sequence_line(recipe, order, width, palette, skip=same) for order in orders]


def _table(contenders: list[Contender], width: int, palette: Palette) -> list[Line]:
    """A row a sequence. Columns that do not fit go on in a further block of rows."""
    schedules = [contender.schedule for contender in contenders]
    recipe = schedules[0].recipe
    titles = [*_measures(schedules[0]), *(shortened(stage, 10) + " idle" for stage in recipe.stages)]
    rows = [[*_measures(schedule).values(), *schedule.stage_idle] for schedule in schedules]
    role_width = max(len(contender.role) for contender in contenders)
    sequences = _sequences(schedules, max(14, width // 4, width - 14 * len(titles)), palette)
    roles = [line(" " * role_width), *(line(left(role, role_width), palette.faint) for role, _ in contenders)]
    columns = [[line("Sequence", BOLD), *sequences]]
    for title, values in zip(titles, zip(*rows, strict=True), strict=True):
        figures = Figures(recipe, max(values))
        column = [line(title, BOLD)]
        for value in values:
            is_best = value == min(values) < max(values)
            text = figures.show(value) + ("*" if is_best else " ")
            change = f"({show_change(recipe, value - values[0])})" if value != values[0] else ""
            column.append([Segment(text, palette.good if is_best else PLAIN), Segment(change, palette.faint)])
        columns.append(column)

    lines: list[Line] = []
    for column in columns:
        needed = max(map(width_of, column))
        if not lines or width_of(lines[-1]) + len(GAP) + needed > width:
            lines += [list(role) for role in roles]
        for segments, cell in zip(lines[-len(roles) :], column, strict=True):
            segments += [Segment(GAP, PLAIN), *cut(cell, 0, needed)]
    return lines


def _broken(contenders: list[Contender], width: int, palette: Palette) -> list[Line]:
    lines = []
    for role, schedule in contenders:
        if broken := broken_rules(schedule.recipe, schedule.order):
            lines.append(
                line(shortened(f"! {role} breaks: {'; '.join(map(str, broken))}", width), palette.bad)
            )
    return lines


def comparison_page(contenders: list[Contender], width: int, height: int, palette: Palette) -> Page:
    """`height` is the room in view: where it allows, the charts are set apart and drawn taller."""
    table, rest = _table(contenders, width, palette), []
    stages = len(contenders[0].schedule.recipe.stages)
    if len(table) + stages * len(contenders) + 2 > height:
        # The charts come before the table's further blocks where there is no room for both.
        table, rest = table[: len(contenders) + 1], table[len(contenders) + 1 :]
    table += _broken(contenders, width, palette)
    gutter = max(cell_len(contender.role) for contender in contenders)
    window = Window(0, max(max(schedule.makespan for _, schedule in contenders), 1))
    each = (height - len(table) - 3) // len(contenders)
    thickness = min(3, max(1, (each - 1) // stages))
    spacing = int(each > stages)
    block = spacing + stages * thickness

    @cache
    def drawn(index: int) -> tuple[Chart, list[Line]]:
        chart = Chart(contenders[index].schedule, width - gutter, palette, window)
        return chart, [[]] * spacing + [
            row for stage in chart.stages for row in chart.stage_lines(stage, thickness)
        ]

    def line_at(y: int) -> Line:
        index, row = divmod(y, block)
        role = contenders[index].role if row == spacing else ""
        return [Segment(left(role, gutter), palette.accent), *drawn(index)[1][row]]

    axis = [[Segment(" " * gutter, PLAIN), *row] for row in drawn(0)[0].axis()]
    legend = {plain(item): item for index in range(len(contenders))[-6:] for item in drawn(index)[0].legend()}
    charts = Page(block * len(contenders), width, line_at)
    return Page.of(table).above(charts).above(Page.of([*axis, *flowed(legend.values(), width), *rest]))
