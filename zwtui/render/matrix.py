"""The paper's view of a sequence: recipe rows, slack rows between them, and the makespan formulas."""

from itertools import pairwise

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from zwtui.engine import paper
from zwtui.engine.recipe import Recipe
from zwtui.engine.schedule import Schedule
from zwtui.render.page import GAP, Figures, Line, Page, left, line, right, shortened
from zwtui.render.palette import BOLD, PLAIN, Palette
from zwtui.render.times import show

_MOST_TERMS = 8
_LONGEST_NAME = 16


def matrix_page(schedule: Schedule, palette: Palette) -> Page:
    recipe = schedule.recipe
    times, cases = paper.matrix(schedule), paper.cases(schedule)
    held = schedule.leave - schedule.enter
    kinds = ["times", *["transfer"] * recipe.has_transfer, *["changeover"] * recipe.has_changeover, "slack"]
    tables = {
        "times": times,
        "transfer": (held - times).tolist(),
        "changeover": schedule.changeover.tolist(),
        "slack": schedule.slack.tolist(),
    }
    figures = Figures(
        recipe, max(int(table.max(initial=0)) for table in (held, schedule.changeover, schedule.slack))
    )
    widths = [max(figures.width, min(cell_len(stage), 10)) for stage in recipe.stages]
    side = max(min(max(map(cell_len, recipe.names)), _LONGEST_NAME), *(len(kind) + 2 for kind in kinds))
    remarks = _case_remarks(recipe, times, cases) if cases is not None else _binding_remarks(schedule)

    def line_at(y: int) -> Line:
        if not y:
            stages = "".join(
                GAP + right(stage, width) for stage, width in zip(recipe.stages, widths, strict=True)
            )
            return line(
                f"{'':{side}}{stages}{GAP} {'Table 9 case' if cases is not None else 'Bound by'}", BOLD
            )
        batch, part = divmod(y - 1, len(kinds))
        kind, row = kinds[part], schedule.order[batch]

        def style(ticks: int) -> Style:
            return PLAIN if kind == "times" else palette.slack if kind == "slack" and ticks else palette.faint

        label = (
            (recipe.names[row], palette.name(row) + BOLD) if kind == "times" else (GAP + kind, palette.faint)
        )
        cells = zip(tables[kind][batch], widths, strict=True)
        return [
            Segment(left(label[0], side), label[1]),
            *(Segment(GAP + figures.show(ticks, width), style(ticks)) for ticks, width in cells),
            Segment(f"{GAP} {remarks[batch]}" if kind == "slack" else "", PLAIN),
        ]

    height = 1 + len(kinds) * (len(times) - 1) + 1 + recipe.has_transfer
    width = (
        side + sum(widths) + len(GAP) * (len(widths) + 1) + 1 + max(map(cell_len, ["Table 9 case", *remarks]))
    )
    return Page(height, width, line_at, head=1, side=side).above(_formulas(schedule, palette))


def _case_remarks(recipe: Recipe, times: list[list[int]], cases: list[paper.Case]) -> list[str]:
    """The two comparisons that pick each case: b's first two stages against a's last two, then one pair."""

    def compared(one: list[int], other: list[int]) -> str:
        sign = ">" if sum(one) > sum(other) else "<" if sum(one) < sum(other) else "="
        return f" {sign} ".join("+".join(show(recipe, ticks) for ticks in side) for side in (one, other))

    return [
        f"{case.name}: {compared(b[:2], a[1:])} and "
        + (compared([a[2]], [b[1]]) if case.name[0] == "B" else compared([a[1]], [b[0]]))
        for (a, b), case in zip(pairwise(times), cases, strict=True)
    ]


def _binding_remarks(schedule: Schedule) -> list[str]:
    stages = schedule.recipe.stages
    pairs = range(len(schedule.slack))
    return [
        shortened(", ".join(stages[stage] for stage in schedule.binding_stages(pair)), 40) for pair in pairs
    ]


def _formulas(schedule: Schedule, palette: Palette) -> Page:
    recipe = schedule.recipe
    side = min(max(map(cell_len, recipe.stages)), _LONGEST_NAME)
    words = ("in", "work", "transfer", "changeover", "slack", "out")

    def total(terms: list[int]) -> str:
        if len(terms) > _MOST_TERMS:
            return show(recipe, sum(terms))
        text = "+".join(show(recipe, ticks) for ticks in terms)
        return f"({text})" if len(terms) > 1 else text

    lines = [line("Makespan by each stage: way in + its work + its slack + way out", BOLD)]
    for stage, name in enumerate(recipe.stages):
        formula = paper.formula(schedule, stage)
        segments = [Segment(f"{left(name, side)}  {show(recipe, formula.makespan)}", PLAIN)]
        for word, terms in zip(words, formula, strict=True):
            if terms:
                segments.append(Segment(f" {'+' if len(segments) > 1 else '='} {word} ", palette.faint))
                segments.append(Segment(total(terms), palette.slack if word == "slack" else PLAIN))
        lines.append(segments)
    return Page.of(lines)
