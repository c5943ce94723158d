"""What the status line says about the bar at the chart's cursor."""

from zwtui.engine.schedule import Schedule
from zwtui.render.page import shortened
from zwtui.render.times import show


def bar_readout(schedule: Schedule, batch: int, stage: int) -> str:
    recipe = schedule.recipe
    start, end = schedule.start[batch, stage], schedule.end[batch, stage]
    name = shortened(recipe.names[schedule.order[batch]], 20)
    idle = [
        f"{show(recipe, schedule.slack[pair, stage])} {side}"
        for pair, side in ((batch - 1, "before"), (batch, "after"))
        if 0 <= pair < len(schedule.slack)
    ]
    unit = shortened(recipe.stages[stage], 12)
    parts = [f"{batch + 1}. {name} on {unit}: {show(recipe, start)} to {show(recipe, end)} {recipe.unit}"]
    parts += [f"idle {', '.join(idle)}"] * bool(idle)
    if batch < len(schedule.slack) and schedule.changeover[batch, stage]:
        parts.append(f"changeover {show(recipe, schedule.changeover[batch, stage])}")
    if moving := schedule.leave[batch, stage] - schedule.enter[batch, stage] - (end - start):
        parts.append(f"transfer {show(recipe, moving)}")
    return "; ".join(parts)
