"""Why the makespan is what it is, as one unit sees it."""

from typing import NamedTuple

from zwtui.engine.schedule.schedule import Schedule


class Account(NamedTuple):
    """A unit's time in ticks; the parts add up to the makespan. `waiting` is of batches in the unit."""

    stage: int
    unit: int
    work: int
    transfers: int
    cleaning: int
    waiting: int
    idle: int
    lead_in: int
    lead_out: int

    @property
    def load(self) -> int:
        return self.work + self.transfers + self.cleaning

    @property
    def parts(self) -> dict[str, int]:
        """By the words that users read."""
        return {
            "work": self.work,
            "transfers": self.transfers,
            "cleaning": self.cleaning,
            "waiting": self.waiting,
            "idle": self.idle,
            "at the ends": self.lead_in + self.lead_out,
        }


def account(schedule: Schedule, stage: int, unit: int = 0) -> Account:
    """Of a unit that has a batch."""
    batches = schedule.batches_on(stage, unit)
    enter, start, end, out, leave = (
        times[batches, stage]
        for times in (schedule.enter, schedule.start, schedule.end, schedule.out, schedule.leave)
    )
    units = schedule.recipe.units[stage]
    later = slice(unit + units - 1, None, units)
    return Account(
        stage,
        unit,
        work=int((end - start).sum()),
        transfers=int((start - enter + leave - out).sum()),
        cleaning=int(schedule.changeover[later, stage].sum()),
        waiting=int((out - end).sum()),
        idle=int(schedule.slack[later, stage].sum()),
        lead_in=int(enter[0]),
        lead_out=schedule.makespan - int(leave[-1]),
    )


def bottleneck(schedule: Schedule) -> Account:
    """The unit with the most work, transfers and cleaning; the first on a tie."""
    accounts = (
        account(schedule, stage, unit)
        for stage, units in enumerate(schedule.recipe.units)
        for unit in range(min(units, len(schedule.sequence)))
    )
    return max(accounts, key=lambda each: each.load)
