"""What the status line says about the bar at the chart's cursor."""

from rich.cells import cell_len

from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.chart.lanes import lane_name, lane_of
from zwtui.render.views.timetable import margin_text
from zwtui.render.words.labels import SHORT, labels_of
from zwtui.render.words.times import show, show_span


def bar_readout(schedule: Schedule, batch: int, stage: int, width: int) -> str:
    """What matters most comes first, and the rest follows as far as it fits."""
    recipe, at = schedule.recipe, (batch, stage)
    unit = lane_name(recipe, lane_of(recipe, *at), 18)
    when = f" on {unit}: {show_span(recipe, schedule.start[at], schedule.end[at])}"
    when += f"; {margin}" if (margin := margin_text(schedule, batch)) else ""
    name = labels_of(recipe.names).within(schedule.sequence[batch], max(SHORT, width - cell_len(when) - 6))
    units, in_unit = recipe.units[stage], schedule.out[at] - schedule.end[at]
    pairs = {"before": batch - 1 if batch >= units else -1, "after": batch + units - 1}
    pairs = {side: pair for side, pair in pairs.items() if 0 <= pair < len(schedule.slack)}
    idle = ", ".join(f"{show(recipe, schedule.slack[pair, stage])} {side}" for side, pair in pairs.items())
    waits = {"here": in_unit, "in a tank": schedule.waited[at] - in_unit}
    amounts = {
        "changeover": schedule.changeover[pairs["after"], stage] if "after" in pairs else 0,
        "transfer": schedule.start[at] - schedule.enter[at] + schedule.leave[at] - schedule.out[at],
    }
    parts = [f"waits {show(recipe, ticks)} {where}" for where, ticks in waits.items() if ticks]
    if idle:
        parts.append(f"idle {idle}")
    parts += [f"{word} {show(recipe, ticks)}" for word, ticks in amounts.items() if ticks]
    text = f"{batch + 1}. {name}{when}"
    for part in parts:
        if cell_len(text) + len(part) + 2 <= width:
            text += f"; {part}"
    return text
