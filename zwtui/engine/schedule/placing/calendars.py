"""Writing calendars: a weekly pattern, less holidays and downtime, as a table of openings."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from zwtui.engine.schedule.placing.records import ALWAYS, NEVER, CalendarRecord, OpeningRecord

Interval = tuple[int, int]
"""From a time until a later one, in ticks."""


def joined(intervals: Iterable[Interval]) -> list[Interval]:
    """In order, with those that touch as one."""
    whole: list[Interval] = []
    for start, end in sorted(intervals):
        if whole and start <= whole[-1][1]:
            whole[-1] = (whole[-1][0], max(whole[-1][1], end))
        elif start < end:
            whole.append((start, end))
    return whole


def weekly_pattern(hours: Iterable[Interval] | None, week: int) -> tuple[Interval, ...]:
    """The openings that start in the week from time 0; the last may run into the next. Empty for always."""
    spans = [(start % week, start % week + end - start) for start, end in hours or ()]
    around = joined((start + shift, end + shift) for start, end in spans for shift in (-week, 0, week))
    return tuple((start, end) for start, end in around if 0 <= start < week and end - start < week)


class CalendarTables:
    """Equal calendars share their openings, but each has its own record, to keep its own place in them."""

    def __init__(self, week: int) -> None:
        self._week = week
        self.openings = [OpeningRecord(0, NEVER, 0, NEVER)]
        self.calendars = [CalendarRecord(0, 0, NEVER, week, week, 0)]
        self._written: dict[tuple[tuple[Interval, ...], ...], CalendarRecord] = {}

    def add(
        self, pattern: tuple[Interval, ...], holidays: Sequence[Interval], stops: Sequence[Interval]
    ) -> int:
        """The number of a new calendar."""
        if not (pattern or holidays or stops):
            return ALWAYS
        key = (pattern, tuple(holidays), tuple(stops))
        if key not in self._written:
            self._written[key] = self._write(pattern, joined([*holidays, *stops]), joined(stops))
        self.calendars.append(replace(self._written[key]))
        return len(self.calendars) - 1

    def _write(
        self, pattern: tuple[Interval, ...], closures: list[Interval], stops: list[Interval]
    ) -> CalendarRecord:
        week, first = self._week, len(self.openings)
        repeats_from = until = NEVER
        if pattern:
            last_closure = max([0, *(end for _, end in closures)])
            repeats_from = (last_closure // week + 1) * week + pattern[0][0]
            # The repeating week, and the first opening of the next for a moment that falls after its last.
            until = repeats_from + week + pattern[0][1] - pattern[0][0]
        stop_starts = [*(start for start, _ in stops), NEVER]
        since = open_before = 0
        for closed, reopened in [*closures, (until, until)]:
            for opens, closes in self._openings(pattern, since, closed):
                next_stop = stop_starts[bisect_left(stop_starts, closes)]
                self.openings.append(OpeningRecord(opens, closes, open_before, next_stop))
                open_before += closes - opens
            since = max(0, reopened)
        open_a_week = sum(end - start for start, end in pattern) or week
        return CalendarRecord(first, len(self.openings) - 1, repeats_from, week, open_a_week, first)

    def _openings(self, pattern: tuple[Interval, ...], since: int, until: int) -> Iterator[Interval]:
        spans: Iterable[Interval] = [(since, until)]
        if pattern:
            shifts = range((since // self._week - 1) * self._week, until, self._week)
            spans = ((start + shift, end + shift) for shift in shifts for start, end in pattern)
        for start, end in spans:
            if max(start, since) < min(end, until):
                yield max(start, since), min(end, until)
