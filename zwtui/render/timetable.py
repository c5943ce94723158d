"""The timetable: start and end of every batch on every stage."""

from rich.cells import cell_len
from rich.segment import Segment

from zwtui.engine.schedule import Schedule
from zwtui.render.page import GAP, Figures, Line, Page, left, line, shortened
from zwtui.render.palette import BOLD, PLAIN, Palette

_BETWEEN_STAGES = "   "


def timetable_page(schedule: Schedule, palette: Palette) -> Page:
    """A line a batch, and under it any transfer and changeover times."""
    recipe = schedule.recipe
    figures = Figures(recipe, schedule.makespan)
    clean = schedule.leave[:-1] + schedule.changeover
    parts = [("", schedule.start, schedule.end)]
    parts += [("with transfer", schedule.enter, schedule.leave)] * recipe.has_transfer
    parts += [("changeover", schedule.leave, clean)] * recipe.has_changeover
    number_width = len(str(len(schedule.order)))
    name_width = max(7, min(max(map(cell_len, recipe.names)), 18), *(len(label) + 1 for label, _, _ in parts))
    side = number_width + len(GAP) + name_width
    widths = [max(2 * figures.width + 3, min(cell_len(stage), 14)) for stage in recipe.stages]

    def line_at(y: int) -> Line:
        if not y:
            names = [shortened(stage, width) for stage, width in zip(recipe.stages, widths, strict=True)]
            stages = "".join(
                _BETWEEN_STAGES + left(" " * ((width - cell_len(name) + 1) // 2) + name, width)
                for name, width in zip(names, widths, strict=True)
            )
            return line(f"{'#':>{number_width}}{GAP}{'Product':{name_width}}{stages}", BOLD)
        batch, part = divmod(y - 1, len(parts))
        label, starts, ends = parts[part]
        row = schedule.order[batch]
        spans = [
            "" if label == "changeover" and start == end else f"{figures.show(start)} - {figures.show(end)}"
            for start, end in zip(starts[batch].tolist(), ends[batch].tolist(), strict=True)
        ]
        cells = "".join(
            _BETWEEN_STAGES + span.center(width) for span, width in zip(spans, widths, strict=True)
        )
        if label:
            return line(f"{'':{number_width}}{GAP} {label:{name_width - 1}}{cells}", palette.faint)
        return [
            Segment(f"{batch + 1:>{number_width}}{GAP}", palette.faint),
            Segment(left(recipe.names[row], name_width), palette.name(row) + BOLD),
            Segment(cells, PLAIN),
        ]

    height = 1 + len(parts) * len(schedule.order) - recipe.has_changeover
    return Page(height, side + sum(widths) + len(_BETWEEN_STAGES) * len(widths), line_at, head=1, side=side)
