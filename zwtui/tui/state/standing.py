"""In words, how the selected sequence stands in the ranking."""

from zwtui.engine.plant.rules import broken_rules
from zwtui.render.words.summary import change_in, unit_after
from zwtui.tui.state.workspace import Workspace


def standing(workspace: Workspace) -> str:
    """The selected sequence's rank, or its distance from the best where the list does not hold it."""
    ranking, recipe, index = workspace.ranking, workspace.recipe, workspace.selection.index
    broken = broken_rules(recipe, workspace.sequence)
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
    parts += (["not proven"] if index >= ranking.proven else []) + (
        [distance] if cost != ranking.cost(0) else []
    )
    parts += [f"tied with {ties:,}" + (" listed" if not ranking.complete else "")] * (ties > 0)
    if ranking.settled <= index < ranking.proven:
        parts.append("tie-breaks not proven")
    return ", ".join(parts)
