"""Whether each product can pass the plant at all. Two steps may each fit an opening, and not together."""

from collections import Counter
from dataclasses import replace

import numpy as np

from zwtui.engine.schedule.placing.bookings import take_back
from zwtui.engine.schedule.placing.layout import PlantLayout, place_with_room
from zwtui.engine.schedule.placing.records import NoWayError, PlantState


def misfit(layout: PlantLayout) -> tuple[int, list[int]] | None:
    """The first row still to be made that cannot pass an empty week, and the fewest stages that stop it."""
    started = Counter(row for row, _ in layout.started)
    tables = np.hstack([layout.times, layout.moves, layout.waits])
    # Of rows that are alike, the first is kept.
    rows = {
        tables[row].tobytes(): row
        for row in reversed(range(len(tables)))
        if layout.batches[row] > started[row]
    }
    for_one_batch = [1] + [0] * (len(tables) - 1)
    ordinary = replace(layout, batches=for_one_batch, changeovers=[None] * len(layout.units))
    empty = replace(ordinary, holidays=(), downtime={}, now=0, started=(), ready=0 * layout.ready).new_state()
    for row in sorted(rows.values()):
        visits, longest = layout.visits[row], layout.longest_passages[row]
        if not _passes(empty, row, range(len(visits)), longest):
            end = next(
                end for end in range(1, len(visits) + 1) if not _passes(empty, row, range(end), longest)
            )
            start = next(
                at for at in reversed(range(end)) if not _passes(empty, row, range(at, end), longest)
            )
            return row, [visit.stage for visit in visits[start:end]]
    return None


def _passes(empty: PlantState, row: int, visits: range, longest: int) -> bool:
    """Whether the row can make this run of its visits."""
    whole = empty.routes[row]
    part = replace(whole, first_visit=whole.first_visit + visits.start, visits=len(visits), last_span=longest)
    try:
        place_with_room(empty._replace(routes=[part] * (row + 1)), row)
    except NoWayError:
        return False
    take_back(empty)
    return True
