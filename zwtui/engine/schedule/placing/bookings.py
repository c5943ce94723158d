"""Each holder's bookings in time order: finding a gap, booking it, and taking a batch back.

Only gaps that could take some batch are chained, so a long queue costs nothing to pass. Bookings are a stack,
and one that leaves the chain keeps its links, so taking back retraces the steps of booking.
"""

from zwtui.engine.schedule.placing.open_time import open_time
from zwtui.engine.schedule.placing.records import NEVER, NONE, Booking, PlantState


def changeover(plant: PlantState, stage: int, before: int, after: int) -> int:
    """Between two products, either of which may be NONE."""
    matrix = plant.stages[stage].changeovers
    if matrix == NONE or before == NONE or after == NONE:
        return 0
    time: int = plant.changeovers[matrix, before, after]
    return time


def first_gap(plant: PlantState, holder: int, moment: int) -> int:
    """The holder's first gap that lasts until the moment or longer."""
    gap = plant.holders[holder].last_gap
    earlier = plant.bookings[gap].earlier
    while earlier != NONE and plant.bookings[earlier].until >= moment:
        gap = earlier
        earlier = plant.bookings[gap].earlier
    return gap


def book(plant: PlantState, gap: int, row: int, enter: int, leave: int) -> Booking:
    """A new booking in the gap, for the batch that is being placed."""
    used, host = plant.used[0], plant.bookings[gap]
    index = used.bookings
    used.bookings += 1
    new = plant.bookings[index]
    new.batch, new.row, new.enter, new.leave = used.batches, row, enter, leave
    new.stage, new.holder, new.host = host.stage, host.holder, gap
    new.until, new.next_row = host.until, host.next_row
    host.until, host.next_row = enter, row
    new.earlier, new.later, new.is_chained = gap, host.later, 0
    if _could_take_a_batch(plant, new):
        _chain(plant, index)
    if not _could_take_a_batch(plant, host):
        _unchain(plant, gap)
    return new


def take_back(plant: PlantState) -> None:
    """Remove the batch that was placed last."""
    used = plant.used[0]
    used.batches -= 1
    while used.bookings > plant.batches[used.batches].first_booking:
        used.bookings -= 1
        booking = plant.bookings[used.bookings]
        host = plant.bookings[booking.host]
        if not host.is_chained:
            _chain(plant, booking.host)
        if booking.is_chained:
            _unchain(plant, used.bookings)
        host.until, host.next_row = booking.until, booking.next_row


def _could_take_a_batch(plant: PlantState, gap: Booking) -> bool:
    holder = plant.holders[gap.holder]
    if gap.until == NEVER or gap.until - gap.leave < holder.least_work:
        return gap.until == NEVER
    calendar = holder.work_calendar
    return open_time(plant, calendar, gap.until) - open_time(plant, calendar, gap.leave) >= holder.least_work


def _chain(plant: PlantState, index: int) -> None:
    gap = plant.bookings[index]
    gap.is_chained = 1
    _link(plant, gap, index, index)


def _unchain(plant: PlantState, index: int) -> None:
    gap = plant.bookings[index]
    gap.is_chained = 0
    _link(plant, gap, gap.later, gap.earlier)


def _link(plant: PlantState, gap: Booking, after_earlier: int, before_later: int) -> None:
    """Point the gap's two neighbours at it, or past it."""
    if gap.earlier != NONE:
        plant.bookings[gap.earlier].later = after_earlier
    if gap.later != NONE:
        plant.bookings[gap.later].earlier = before_later
    else:
        plant.holders[gap.holder].last_gap = before_later
