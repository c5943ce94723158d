"""Breaking ties: the rows of the search by the first measure, merged with those of one by more measures."""

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.ranking.figures import Figures
from zwtui.engine.ranking.problem import Found, ListedRows, Standing, count_below


class Ties:
    """A settled row keeps its place for good."""

    def __init__(self, figures: Figures) -> None:
        self._figures = figures
        then = figures.objective.then
        self._columns = [2 + then.index(measure) for measure in figures.tie_breaks]
        self._settled: dict[BatchSequence, Found] = {}

    def merged(self, *standings: Standing) -> Standing:
        edges = [(each.depth, each.found[each.proven - 1]) for each in standings if each.proven]
        found = {row for each in standings for row in each.found if row.sequence not in self._settled}
        keys = self._keys([*found, *(row for _, row in edges)])
        complete = any(standing.complete for standing in standings)
        in_order = {
            row for each in standings if each.depth > len(self._columns) for row in each.found[: each.proven]
        }

        def is_open(row: Found) -> bool:
            # A search has found all that is better, by its own measures, than its last proven row.
            is_ahead = any(keys[row][:depth] < keys[edge][:depth] for depth, edge in edges)
            return not (complete or is_ahead or row in in_order)

        ranked = sorted((keys[row], is_open(row), row) for row in found)
        self._settled.update((row.sequence, row) for _, still_open, row in ranked if not still_open)
        rows = ListedRows([*self._settled.values(), *(row for _, still_open, row in ranked if still_open)])
        proven = count_below(rows, max(row.cost for _, row in edges) + 1) if edges else 0
        bound = max(standing.lower_bound for standing in standings)
        return Standing(rows, proven, bound, complete, len(self._settled))

    def _keys(self, rows: list[Found]) -> dict[Found, tuple[int, ...]]:
        figures = self._figures.of([row.sequence for row in rows])
        return {
            row: (row.cost, *(values[column] for column in self._columns))
            for row, values in zip(rows, figures, strict=True)
        }
