"""The measures of every path in dictionary order: all prefixes, a batch at a time and in chunks."""

from collections.abc import Sequence

import numpy as np

from zwtui.engine.ranking.choices import Choices
from zwtui.engine.ranking.enumeration import Listing
from zwtui.engine.ranking.general.simulator import Simulator
from zwtui.engine.schedule.measures import Measure

# Small enough to stay in the processor's cache.
_CELLS_A_CHUNK = 200_000


def listing(choices: Choices, measures: Sequence[Measure]) -> Listing:
    recipe = choices.recipe
    plant = Simulator(recipe, measures)
    columns = np.empty((len(measures), choices.count), plant.kind)
    barred = np.empty(choices.count, bool)
    chunk = max(500, _CELLS_A_CHUNK // plant.recent.stop)
    waiting = [(0, plant.empty(), np.array(recipe.batches, np.int16)[:, None], np.zeros(1, bool))]
    done = 0
    while waiting:
        position, state, left, broken = waiting.pop()
        last = plant.last(state, position)
        parents, rows = np.divmod(np.flatnonzero(choices.next_on_a_path(left, last, position).T), len(left))
        broken = broken[parents]
        if recipe.active_rules:
            broken |= ~choices.next_allowed(left, last, position)[rows, parents]
        state = state.take(parents, axis=1)
        plant.advance(state, rows, position)
        if position + 1 == recipe.batch_count:
            columns[:, done : done + len(rows)], barred[done : done + len(rows)] = state[plant.sums], broken
            done += len(rows)
        else:
            left = left.take(parents, axis=1)
            left[rows, np.arange(len(rows))] -= 1
            size = -(-len(rows) // -(-len(rows) // chunk))
            for top in reversed(range(0, len(rows), size)):
                part = slice(top, top + size)
                waiting.append((position + 1, state[:, part], left[:, part], broken[part]))
        yield
    return list(columns), barred if recipe.active_rules else None
