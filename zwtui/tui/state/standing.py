"""In words, how the selected sequence stands in the ranking."""

from zwtui.engine.rules import broken_rules
from zwtui.render.summary import change_in, unit_after
from zwtui.tui.state.workspace import Workspace


def standing(workspace: Workspace) -> str:
    """The selected sequence's rank, or its distance from the best where the list does not hold it."""
    ranking, recipe, index = workspace.ranking, workspace.recipe, workspace.selection.index
    broken = broken_rules(recipe, workspace.order)
    if ranking is None or not ranking.count:
        return f"breaks the rule '{broken[0]}'" if broken else "ranking..."
    first = workspace.objective.first
    cost = first.of(workspace.schedule)
    best = "the best" if ranking.proven else "the best so far"
    distance = f"{change_in(ranking, cost - ranking.cost(0))}{unit_after(recipe, first)} against {best}"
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
    parts += ["tie-breaks not proven"] * (ranking.settled <= index < ranking.proven)
    return ", ".join(parts)
