"""Why the makespan is what it is, as one unit sees it."""

from typing import NamedTuple

from zwtui.engine.schedule.schedule import Schedule


class Account(NamedTuple):
    """A unit's time in ticks; the parts add up to the makespan. `waiting` is of batches in the unit.

    `closed` is the closed or down time between its batches, and in a step that pauses.
    """

    stage: int
    unit: int
    work: int
    transfers: int
    cleaning: int
    waiting: int
    idle: int
    lead_in: int
    lead_out: int
    closed: int

    @property
    def load(self) -> int:
        return self.work + self.transfers + self.cleaning

    @property
    def parts(self) -> dict[str, int]:
        """The times, keyed by the words that users read."""
        return {
            "work": self.work,
            "transfers": self.transfers,
            "cleaning": self.cleaning,
            "waiting": self.waiting,
            "idle": self.idle,
            "closed": self.closed,
            "at the ends": self.lead_in + self.lead_out,
        }


def account(schedule: Schedule, stage: int, unit: int = 0) -> Account:
    """How a unit spends the makespan. It must be one of `units_used`."""
    batches = schedule.batches_on(stage, unit)
    enter, start, end, out, leave = (
        times[batches, stage]
        for times in (schedule.enter, schedule.start, schedule.end, schedule.out, schedule.leave)
    )
    paused = int(schedule.paused[batches, stage].sum())
    return Account(
        stage,
        unit,
        work=int((end - start).sum()) - paused,
        transfers=int((start - enter + leave - out).sum()),
        cleaning=int(schedule.cleaning_before[batches, stage].sum()),
        waiting=int((out - end).sum()),
        idle=int(schedule.idle_before[batches, stage].sum()),
        lead_in=int(enter[0]),
        lead_out=schedule.makespan - int(leave[-1]),
        closed=int(schedule.closed_before[batches, stage].sum()) + paused,
    )


def bottleneck(schedule: Schedule, stage: int | None = None) -> Account:
    """The unit with the most work, transfers and cleaning, in the plant or one stage; the first on a tie."""
    loads = schedule.end - schedule.start - schedule.paused + schedule.moving + schedule.cleaning_before

    def load(place: tuple[int, int]) -> int:
        column, unit = place
        return int(loads[:, column] @ (schedule.on[:, column] == unit))

    places = (place for place in schedule.units_used if stage in (None, place[0]))
    return account(schedule, *max(places, key=load))
