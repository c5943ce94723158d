"""What the status line says about the cell at the grid's cursor."""

from zwtui.engine.names import counted
from zwtui.engine.schedule import Schedule
from zwtui.engine.sensitivity import sensitivity
from zwtui.render.page import shortened
from zwtui.render.times import show
from zwtui.tui.sheets import Sheet, TimesSheet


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
