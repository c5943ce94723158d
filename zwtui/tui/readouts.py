"""What the status line says about the place of each pane's cursor."""

from zwtui.engine.names import counted
from zwtui.engine.rules import broken_rules
from zwtui.engine.schedule import Schedule
from zwtui.engine.sensitivity import sensitivity
from zwtui.render.page import shortened
from zwtui.render.times import show, show_change
from zwtui.tui.sheets import Sheet, TimesSheet
from zwtui.tui.workspace import Workspace


def cell_readout(schedule: Schedule, sheet: Sheet, row: int, column: int) -> str:
    recipe, text = sheet.recipe, sheet.text(row, column)
    if row < 0 or column < 0:
        return f"{text}: enter renames it"
    if sheet.is_count(column):
        return f"{recipe.names[row]}: {counted(recipe.batches[row], 'batch')}; 0 leaves it out for now"
    if not isinstance(sheet, TimesSheet):
        return f"{sheet.cell_name(row, column)}: {text} {recipe.unit}" + "; it differs by stage" * (
            "-" in text
        )
    name = f"{shortened(recipe.names[row], 12)} {shortened(recipe.stages[column], 10)}"
    slope, reach = (int(table[row, column]) for table in sensitivity(schedule))
    if not reach:
        return f"{name} takes no time, but the product still takes its turn there"
    floor = show(recipe, recipe.steps[row, 2 * column + 1] - reach)
    if not slope:
        makespan = show(recipe, schedule.makespan)
        return f"{name}: cutting it, as far as {floor}, leaves this makespan at {makespan}"
    effect = f"{'saves' if slope < 0 else 'adds'} {abs(slope)} {recipe.unit}"
    change = f"{show(recipe, schedule.makespan)} -> {show(recipe, schedule.makespan + slope * reach)}"
    return f"{name}: each {recipe.unit} cut {effect}, down to {floor} (makespan {change})"


def standing(workspace: Workspace) -> str:
    """The selected sequence's rank, or its distance from the best where the list does not hold it."""
    ranking, recipe, index = workspace.ranking, workspace.recipe, workspace.index
    broken = broken_rules(recipe, workspace.order)
    if ranking is None or not ranking.count:
        return f"breaks the rule '{broken[0]}'" if broken else "ranking..."
    cost = workspace.objective.first.of(workspace.schedule)
    best = "the best" if ranking.proven else "the best so far"
    distance = f"{show_change(recipe, cost - ranking.cost(0))} {recipe.unit} against {best}"
    if broken:
        return (
            f"breaks the rule '{broken[0]}'{f' and {len(broken) - 1} more' * (len(broken) > 1)}; {distance}"
        )
    if index is None:
        return f"not among the {ranking.count:,} listed; {distance}"
    ties = ranking.count_below(cost + 1) - ranking.count_below(cost) - 1
    parts = [f"rank {index + 1:,}" + (f" of {ranking.count:,}" if ranking.complete else "")]
    parts += ["not proven"] * (index >= ranking.proven) + [distance] * (cost != ranking.cost(0))
    parts += [f"tied with {ties:,}" + " listed" * (not ranking.complete)] * (ties > 0)
    return ", ".join(parts)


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
