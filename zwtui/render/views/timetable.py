"""The timetable: start and end of every batch on every stage."""

from collections.abc import Callable
from datetime import date, datetime

import numpy as np
from rich.cells import cell_len
from rich.segment import Segment

from zwtui.engine.plant.recipe import Ints
from zwtui.engine.plant.times import SECONDS_IN
from zwtui.engine.schedule.measures import MAKESPAN
from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.page import GAP, Line, Page, centred, left, right
from zwtui.render.palette import BOLD, PLAIN, Palette
from zwtui.render.views.columns import ValueColumn
from zwtui.render.words.labels import fitted_name
from zwtui.render.words.times import show, show_clock, show_day, show_moment

_BETWEEN_STAGES = "   "
_DAY = 86_400


def _span_writer(schedule: Schedule, latest: Ints) -> Callable[[int, int], str]:
    """A function that writes spans in one width. On the clock, short stays get a weekday and no date."""
    recipe = schedule.recipe
    if recipe.start is None:
        figures = ValueColumn(recipe, MAKESPAN, schedule.makespan)
        return lambda start, end: f"{figures.show(start)} - {figures.show(end)}"
    tick = recipe.time(1) * SECONDS_IN[recipe.unit]
    clock = "%H:%M:%S" if tick % 60 or recipe.start.second else "%H:%M"
    events = np.stack([schedule.enter, schedule.leave, latest])
    if int(np.ptp(events, axis=(0, 2)).max()) * tick >= 6 * _DAY:
        first = last = f"%d %b {clock}"
    else:
        longest = max(int(np.diff(events, axis=0).max()), int(schedule.waited.max()))
        first, last = f"%a {clock}", f"%a {clock}" if longest * tick >= _DAY else clock
    return lambda start, end: f"{recipe.moment(start):{first}} - {recipe.moment(end):{last}}"


def margin_text(schedule: Schedule, batch: int) -> str:
    """`3 early`, `on time`, `6 late`, or nothing without a due date."""
    margin = schedule.margins[batch]
    if not margin:
        return "" if margin is None else "on time"
    return f"{show(schedule.recipe, abs(margin))} {'early' if margin > 0 else 'late'}"


def timetable_page(schedule: Schedule, palette: Palette, width: int = 1_000) -> Page:
    """A line a batch, and under it those of its transfers, waits and changeovers that take time."""
    recipe, palette = schedule.recipe, palette.for_recipe(schedule.recipe)
    cleaning = schedule.after(schedule.cleaning_before)
    parts = {
        "": (schedule.start, schedule.end, np.ones_like(cleaning)),
        "with transfer": (schedule.enter, schedule.leave, schedule.moving),
        "waits in unit": (schedule.end, schedule.out, schedule.out - schedule.end),
        "waits in tank": (schedule.out, schedule.onward, schedule.onward - schedule.out),
        "changeover": (schedule.leave, schedule.leave + cleaning, cleaning),
    }
    labels = list(parts)
    entries = np.argwhere(np.column_stack([lengths.any(axis=1) for _, _, lengths in parts.values()]))
    span = _span_writer(schedule, schedule.leave + cleaning)
    units = [(len(f"#{count} ") if count > 1 else 0) for count in recipe.units]
    widths = [
        max(len(span(0, 0)) + unit, min(cell_len(stage), 30))
        for stage, unit in zip(recipe.stages, units, strict=True)
    ]
    number_width = len(str(len(schedule.sequence)))
    used = [labels[part] for part in set(entries[:, 1].tolist())]
    name_width = max(
        7, min(max(map(cell_len, recipe.names)), max(14, width // 4)), *(len(each) + 1 for each in used)
    )

    # Before the stages, so that they are in view without scrolling.
    fronts: dict[str, list[str]] = {}
    if recipe.start is not None:
        fronts["Starts"] = [show_day(recipe.moment(start))[4:] for start in schedule.start[:, 0]]
    if recipe.has_due:
        fronts["Margin"] = [margin_text(schedule, batch) for batch in range(len(schedule.sequence))]
    front_widths = {title: max(map(len, [title, *texts])) for title, texts in fronts.items()}

    def heading() -> Line:
        front = "".join(GAP + right(title, size) for title, size in front_widths.items())
        stages = (centred(fitted_name(recipe.stages, stage, size), size) for stage, size in enumerate(widths))
        rest = "".join(_BETWEEN_STAGES + text for text in (*stages, *(["Due"] if recipe.has_due else [])))
        return [Segment(f"{'#':>{number_width}}{GAP}{'Product':{name_width}}{front}{rest}", BOLD)]

    def line_at(y: int) -> Line:
        if not y:
            return heading()
        batch, part = entries[y - 1].tolist()
        label, row, cells = labels[part], schedule.sequence[batch], ""
        starts, ends, lengths = (table[batch].tolist() for table in parts[label])
        for stage, size in enumerate(widths):
            unit = f"#{schedule.on[batch, stage] + 1}" if units[stage] and not label else ""
            text = unit.ljust(units[stage]) + span(starts[stage], ends[stage]) if lengths[stage] else ""
            cells += _BETWEEN_STAGES + text.center(size)
        if label:
            indent = sum(front_widths.values()) + len(GAP) * len(fronts) + name_width - 1
            return [Segment(f"{'':{number_width}}{GAP} {label:{indent}}{cells}", palette.faint)]
        due = recipe.due_ticks[row]
        is_late = (schedule.margins[batch] or 0) < 0
        return [
            Segment(f"{batch + 1:>{number_width}}{GAP}", palette.faint),
            Segment(left(fitted_name(recipe.names, row, name_width), name_width), palette.name(row) + BOLD),
            *(
                Segment(
                    GAP + texts[batch].rjust(front_widths[title]),
                    palette.bad if is_late and title == "Margin" else PLAIN,
                )
                for title, texts in fronts.items()
            ),
            Segment(cells + ("" if due is None else _BETWEEN_STAGES + _due_text(schedule, row, due)), PLAIN),
        ]

    side = number_width + len(GAP) + name_width
    sizes = [len(GAP) + size for size in front_widths.values()]
    sizes += [len(_BETWEEN_STAGES) + size for size in widths]
    dues = (len(_due_text(schedule, row, due)) for row, due in enumerate(recipe.due_ticks) if due is not None)
    if recipe.has_due:
        sizes.append(len(_BETWEEN_STAGES) + max(3, *dues))
    products = np.where(entries[:, 1], -1, np.array(schedule.sequence)[entries[:, 0]])
    return Page.table(1 + len(entries), line_at, side, sizes, products.tolist())


def _due_text(schedule: Schedule, row: int, due: int) -> str:
    """A due time. A date is shown as it was given, as the end of a day would read as the next day."""
    recipe, given = schedule.recipe, schedule.recipe.rows[row].due
    if isinstance(given, date):
        return show_day(given) + (f" {show_clock(given)}" if isinstance(given, datetime) else "")
    return show_moment(recipe, due) if recipe.start and due <= recipe.horizon else show(recipe, due)
